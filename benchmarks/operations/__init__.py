"""The service against its targets, on default settings: `python -m benchmarks.operations`."""
