"""The public pages, and the manager's pages behind them."""
