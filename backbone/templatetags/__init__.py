"""Filters and tags that every template has built in."""
