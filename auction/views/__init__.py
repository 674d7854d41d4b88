"""The pages that every auction has, whatever its format, and the manager's set-up."""
