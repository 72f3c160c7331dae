"""Running hot loops, the machine's limits, and opening old pickles. `momhist` uses these too."""
