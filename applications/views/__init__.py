"""The pages of applicants and of those who review them."""
