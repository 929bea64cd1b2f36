"""What we get for each published case.

The case `[leak]` of `data/published/NAME.toml`, or of `data/published/trials/NAME.toml`, is computed by the function
`leak()` of `NAME.py` here. It returns our figure under the `key` of each of the case's values, in that value's unit.
"""
