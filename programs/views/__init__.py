"""The pages of a program's officials."""
