"""From equipment to scenarios: a frequency, a place, the weather and a footprint."""
