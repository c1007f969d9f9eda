from solver.model.instance import *  # noqa: F403
