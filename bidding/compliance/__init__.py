"""What a company takes away, in any format: its tables, its signed receipts and its audit pack."""
