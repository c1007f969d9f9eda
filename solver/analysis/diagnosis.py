from solver.routing.diagnosis import *  # noqa: F403
