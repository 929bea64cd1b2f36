"""Damage to buildings and equipment, and what accidents cost."""
