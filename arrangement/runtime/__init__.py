"""What `momhist` uses too: hot loops, the machine's limits, warnings and old pickles."""
