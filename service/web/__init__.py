"""The web page and the interactive API reference."""
