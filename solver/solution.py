from solver.model.solution import *  # noqa: F403
