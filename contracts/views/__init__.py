"""The pages of contracts, for the utility and for each supplier."""
