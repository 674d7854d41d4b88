"""What changes a live clock auction."""
