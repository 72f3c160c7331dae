"""The colours of every plot and of the explorer.

The hues are Okabe and Ito's, with an indigo of Tol's, so they stay apart for colour-blind readers.
The mean is blue and the variance orange everywhere.
"""

INK, MUTED, PAPER = "#1d2230", "#5f6675", "#ffffff"
MEAN, VARIANCE = "#0072b2", "#d55e00"
GROUPS = (MEAN, VARIANCE, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#332288")
OPEN = "#cfe3f1"

FILLS = {"A": "#dcdcd8", "B": "#56b4e9", "C": "#e69f00", "D": "#009e73", "E": "#332288"}
INK_ON = {"A": INK, "B": INK, "C": INK, "D": PAPER, "E": PAPER}

# The evenly spaced stops of two ramps.
RISING = ["#e3f1fa", FILLS["B"], MEAN, FILLS["E"]]
TWO_SIDED = [MEAN, FILLS["B"], "#f7f5ee", FILLS["C"], VARIANCE]
