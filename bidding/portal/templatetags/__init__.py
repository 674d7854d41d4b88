"""Template tags that show a bid."""
