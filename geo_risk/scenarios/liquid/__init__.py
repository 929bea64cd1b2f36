"""Releases of a liquid: its outflow, the vapour over its pool, and what they come to."""
