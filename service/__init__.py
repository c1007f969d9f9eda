"""The HTTP service, its store, its web page and the command line."""
