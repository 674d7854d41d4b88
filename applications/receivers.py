from applications import rules  # noqa: F401  (registers the rulebook's table)
