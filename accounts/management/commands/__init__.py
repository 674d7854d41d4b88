"""Commands for an operator: the first manager, and a lost second factor."""
