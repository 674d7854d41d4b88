"""The manager's market benchmark: what each product should cost. It lives in the auction's chain of the record."""
