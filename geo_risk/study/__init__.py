"""The input schema, and reading layers into it."""
