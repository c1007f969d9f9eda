import numpy as np
import pytest

from solver.grasp.block import Block, redistribute, set_flow


@pytest.mark.parametrize(
    ("paths", "costs", "capacity", "before", "after"),
    [
        ([[0], [1]], [5, 2], [6, 7], [6, 4], [3, 7]),
        ([[0], [1]], [5, 2], [6, 20], [6, 4], [0, 10]),
        # The cheapest path would block both others, and carry only half.
        ([[0], [1], [0, 1]], [5, 5, 1], [4, 4], [4, 4, 0], [4, 4, 0]),
        # It would push half onto the dearest: 4·1 + 4·50 against 3·5 + 3·5 + 1·1 + 1·50.
        ([[0], [1], [0, 1], [2]], [5, 5, 1, 50], [4, 4, 9], [3, 3, 1, 1], [3, 3, 1, 1]),
    ],
)
def test_flow_moves_to_cheaper_paths_when_that_helps(paths, costs, capacity, before, after):
    block = Block(
        edges=np.array([[*path, 0][:2] for path in paths]),
        size=np.array([len(path) for path in paths]),
        mean_cost=np.array(costs, float),
        flow=np.zeros((len(paths), 1)),
        room=np.array([capacity], float),
    )
    for slot, amount in enumerate(before):
        set_flow(block, slot, 0, float(amount))
    redistribute(block, np.arange(len(paths)), 1, np.empty(len(paths)))
    assert block.flow[:, 0].tolist() == after
    for edge, room in enumerate(block.room[0]):
        assert capacity[edge] - room == sum(after[slot] for slot, path in enumerate(paths) if edge in path)
