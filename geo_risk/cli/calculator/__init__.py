"""The parts of `geo-risk calc`."""
