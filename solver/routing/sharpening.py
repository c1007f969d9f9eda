"""Taking the rounding of many pivots out of a basis, by one step of iterative refinement."""

from solver.compiled import inner
from solver.routing.basis import Basis, priced_cost
from solver.routing.pivot import Step


@inner
def sharpen(basis: Basis, step: Step) -> None:
    size = basis.size[0]
    for edge in range(len(basis.load)):
        basis.load[edge] = 0.0
    for slot in range(step.keys + size):
        for position in range(basis.length[slot]):
            basis.load[basis.arcs[slot, position] >> step.shift] += basis.flow[slot]
    for index in range(size):
        slot, key = step.keys + index, basis.commodity[step.keys + index]
        step.column[index] = priced_cost(basis, slot, step.shift) - priced_cost(basis, key, step.shift)
    for index in range(size):
        more = 0.0
        for row in range(size):
            edge = basis.edge_of[row]
            more += basis.inverse[index, row] * (basis.capacity[edge] - basis.load[edge])
            basis.price[edge] -= step.column[index] * basis.inverse[index, row]
        basis.flow[step.keys + index] += more
        basis.flow[basis.commodity[step.keys + index]] -= more
