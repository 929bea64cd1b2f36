"""Shipped tables: substances, methods, criteria and constants."""
