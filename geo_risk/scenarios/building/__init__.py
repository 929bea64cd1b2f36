"""Fire in a building: when it blocks the way out, how long the way takes, and the risk in each room."""
