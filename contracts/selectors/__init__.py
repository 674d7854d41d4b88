"""What the utility and each supplier may read of contracts."""
