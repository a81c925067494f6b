"""What exists only for The Walrus's users.

No other room needs it, so it has no door: each public module imports the files that it offers, and
the others stay unloaded.
"""
