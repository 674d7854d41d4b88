"""What the manager publishes, and what visitors ask for."""
