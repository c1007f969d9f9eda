"""Where nodes lie, and the land under them."""
