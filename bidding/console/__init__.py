"""The manager's console for a clock auction."""
