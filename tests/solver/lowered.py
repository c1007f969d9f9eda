"""From an instance of whole links to what the algorithms take."""

from dataclasses import replace

from solver.network.lowering import Lowering


def lowered(instance):
    """With the costs of required edges left in, so that its objectives are the instance's own."""
    return replace(Lowering(instance).problem, fixed_cost=instance.fixed_cost)
