"""Pure NumPy functions in SI units, a file per phenomenon."""
