"""The Walrus's helpers that are a few lines of NumPy, a file for each topic."""
