"""The three ways to solve, and what they share."""
