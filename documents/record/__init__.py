"""The auction record's format, and its verifier."""
