"""The layers for other programs: CAD, Google Earth and the web."""
