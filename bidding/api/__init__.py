"""The bidders' JSON API, and its tokens."""
