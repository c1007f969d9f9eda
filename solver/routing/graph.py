from solver.network.graph import *  # noqa: F403
from solver.network.paths import *  # noqa: F403
