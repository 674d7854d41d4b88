"""The production stack on loopback, for the tests, the benchmarks and the fault drill. It is not shipped."""
