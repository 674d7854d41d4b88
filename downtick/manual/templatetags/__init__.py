"""The link from a page to its help."""
