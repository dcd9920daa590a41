"""Simulated studies whose truth is known, for the example, the tests and the benchmarks."""
