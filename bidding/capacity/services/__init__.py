"""What changes a capacity auction."""
