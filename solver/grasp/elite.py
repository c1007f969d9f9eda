from solver.model.elite import *  # noqa: F403
