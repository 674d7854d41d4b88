"""The manager's pages for a clock auction."""
