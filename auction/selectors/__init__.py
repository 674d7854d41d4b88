"""What one person may read of an auction."""
