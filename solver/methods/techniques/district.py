"""An elite design of a large map, annealed again one district at a time."""

from solver.methods.techniques.links import reheat
from solver.methods.techniques.technique import Technique

DISTRICT = Technique("district", reheat, lambda searcher: 0.6 if searcher.board.has_districts else None)
