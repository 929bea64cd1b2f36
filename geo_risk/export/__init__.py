"""The files that users hand over."""
