"""Instances and stand-in results for the service's tests."""

from functools import cache

from solver.formats.examples import example_document
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from solver.model.elite import Elite


def tiny(flour=20):
    """Solved at once. Any demand gives the same network."""
    document = example_document("bakery")
    document["commodities"][0]["demand"] = flour
    return document


@cache
def hard():
    """Gets a design quickly, but no proof: a run on it lasts until its time limit."""
    return to_document(generate_instance("ft", seed=1, scenarios=4))


def elite(design, objective):
    """An elite of one-letter edges, with a path of its own."""
    return Elite(frozenset(design), frozenset({("flour", tuple(design))}), objective)
