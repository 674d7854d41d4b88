"""The pages of an account, a company and an invitation."""
