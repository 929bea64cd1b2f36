"""What the field and the scenarios mean for people, land and property."""
