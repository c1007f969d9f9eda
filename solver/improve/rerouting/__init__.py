"""Annealing on large maps, with one path for each parcel of demand in place of the scenario LPs."""
