"""Benchmarks of the production stack on loopback. Only `installation` may be imported before Django is set up."""
