from solver.model.flows import *  # noqa: F403
