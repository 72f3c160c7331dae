"""What `momhist` uses too: hot loops, the machine's limits, old pickles, and a command's habits."""
