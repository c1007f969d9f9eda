"""A Lagrangian bound for links that are laid once and then sized."""
