"""Effects by distance and angle from downwind, a file per hazard."""
