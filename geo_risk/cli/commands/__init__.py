"""A file per command. Each offers `COMMAND`, and imports the library only when it runs."""
