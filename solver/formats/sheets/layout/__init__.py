"""Grids to tables: finds them, and accounts for every cell that is in none."""
