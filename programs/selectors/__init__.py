"""What a program's officials may read."""
