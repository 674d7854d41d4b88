"""The manual in `docs/`, served under /help/."""
