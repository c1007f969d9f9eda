import numpy as np

from solver.bounds.cut_pool import CutFinder
from solver.generate import generate_instance
from solver.grasp.construction import Constructor
from solver.model.elite import EliteSet
from solver.model.options import Options
from solver.network.lowering import Lowering


def test_the_search_for_cuts_and_the_construction_stop_when_told():
    lowering, halt = Lowering(generate_instance("ft", 0)), np.zeros(1, np.int64)
    rng, usage = np.random.default_rng(0), np.full(140, 0.1)
    finder, constructor = CutFinder(lowering.problem, rng, halt), Constructor(lowering, Options(), halt=halt)
    assert finder.violated_by(usage, 10_000)
    assert constructor.construct(EliteSet(1, 0), rng).complete
    halt[0] = 1
    assert not finder.violated_by(usage, 10_000)
    assert not constructor.construct(EliteSet(1, 0), rng).paths
