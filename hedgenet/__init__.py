"""What network should we build, when we don't yet know demand or costs?

network = hedgenet.read("network.xlsx")
plan = hedgenet.solve(network, risk_weight=0, time_limit=5)
plan.objective, plan.sites, plan.design, plan.tables["scenarios"], plan.plot()
"""

from hedgenet import shadows  # noqa: F401 (first: it checks that the imports below will find our packages)
from hedgenet.answers import Answer, Plan
from hedgenet.network import InputWarning, Network, example, read
from hedgenet.questions import compare, evaluate, explain, frontier, regret, solve, stress, what_if
from service.client import ApiError, Client, ClientError
from solver.formats.errors import InputError
from solver.model.options import OptionError

__all__ = [
    "Answer",
    "ApiError",
    "Client",
    "ClientError",
    "InputError",
    "InputWarning",
    "Network",
    "OptionError",
    "Plan",
    "compare",
    "evaluate",
    "example",
    "explain",
    "frontier",
    "read",
    "regret",
    "solve",
    "stress",
    "what_if",
]
