"""The published method: paths, construction and the elite set."""
