"""Techniques that improve designs."""
