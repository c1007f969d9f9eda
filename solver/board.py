from solver.methods.board import *  # noqa: F403
