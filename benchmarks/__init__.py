"""Ratios that do not depend on the machine's speed. docs/performance.md has the method. It is not shipped."""
