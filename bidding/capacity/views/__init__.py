"""The capacity auction's pages, by who uses them."""
