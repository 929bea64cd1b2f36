"""A file per outcome of the `scenarios` layer. Each offers `OUTCOMES`: its names, and what builds them."""
