from solver.model.options import *  # noqa: F403
