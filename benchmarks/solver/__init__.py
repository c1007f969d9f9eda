"""Benchmarks of the solver. docs/benchmarks.md gives their commands and results."""
