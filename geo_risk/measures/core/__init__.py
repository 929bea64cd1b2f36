"""The sections that every run has."""
