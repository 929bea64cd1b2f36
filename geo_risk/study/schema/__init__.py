"""The pydantic models behind validation, `init` and the input reference."""
