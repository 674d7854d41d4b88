"""A company's own rules on who may bind it: limits, a second person's approval, and warnings. No official sees any."""
