"""A seller's calls from a program."""
