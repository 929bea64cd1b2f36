"""Okabe and Ito's colours, which stay apart under every common kind of colour blindness."""

BLUE = "#0072b2"
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"
BLACK = "#000000"
# Not theirs: it stands out on the warm bands of risk, and from the others by its darkness.
INDIGO = "#3f007d"
