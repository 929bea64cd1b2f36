"""A file per family of equipment. Each offers `BUILDERS`: its types, and what gives their scenarios."""
