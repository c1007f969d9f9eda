"""Designs for links that are laid once and then sized."""
