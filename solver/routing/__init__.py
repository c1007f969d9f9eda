"""Scenario LPs and the objective."""
