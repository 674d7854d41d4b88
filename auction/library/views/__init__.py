"""The pages of the library, and of an auction's own rulebook."""
