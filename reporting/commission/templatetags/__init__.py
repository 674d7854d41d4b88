"""Template tags that let a format's pages show the review."""
