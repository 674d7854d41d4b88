"""A program's rulebooks and their versions, the forms that edit a rulebook, and the review of our defaults."""
