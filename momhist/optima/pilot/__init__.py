"""The pilot, an estimate of the density, and the rules that choose the bins nearest to it."""
