"""Potential risk: wind weighting, risk at points, tiles and contours."""
