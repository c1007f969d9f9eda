"""The linear system of an interior point step on a path LP, with the commodities' rows eliminated.

What is left couples the edges: for each commodity, the weighted covariance of its paths' use of them.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Indices, Ints
from solver.compiled import inner, kernel


class Paths(NamedTuple):
    first: Ints  # [commodity + 1], where its paths begin
    start: Ints  # [path + 1], where its edges begin
    edges: Ints


class Detours(NamedTuple):
    """How each path differs from its commodity's heaviest. Beside that one, nothing large cancels."""

    start: Ints  # [path + 1]
    edges: Indices
    sign: Floats  # 1 where only the path has the edge, -1 where only the heaviest has


class Scratch(NamedTuple):
    sums: Floats  # [edge], 0 between uses
    rows: Indices
    values: Floats
    touched: Indices


def normal_matrix(paths: Paths, weight: Floats, diagonal: Floats, negligible: float) -> tuple[Ints, Floats]:
    """The edges whose couplings are not `negligible` beside their `diagonal`, and their lower triangle."""
    edges, lengths = len(diagonal), np.diff(paths.start)
    entries = len(paths.edges) + np.diff(paths.first) @ np.maximum.reduceat(lengths, paths.first[:-1]) + 1
    detours = Detours(np.zeros(len(paths.start), np.int64), np.empty(entries, np.uint32), np.empty(entries))
    (sums, values, swing), (rows, touched) = np.zeros((3, edges + 1)), np.zeros((2, edges + 1), np.uint32)
    scratch = Scratch(sums, rows, values, touched)
    _find_detours(paths, weight, detours, scratch, swing)
    coupled, row_of = np.flatnonzero(swing[:-1] > negligible * diagonal), np.full(edges, -1)
    row_of[coupled] = np.arange(len(coupled))
    matrix = np.diag(diagonal[coupled] + 1e-13 * swing[coupled])
    _add_couplings(paths.first, weight, detours, row_of, scratch, matrix)
    return coupled, matrix


@kernel
def _find_detours(paths: Paths, weight: Floats, detours: Detours, scratch: Scratch, swing: Floats) -> None:
    """Adds to `swing[edge]` at least its entry on the diagonal."""
    count, sums = 0, scratch.sums
    for commodity in range(len(paths.first) - 1):
        key = paths.first[commodity]
        for path in range(key, paths.first[commodity + 1]):
            key = path if weight[path] > weight[key] else key
        usual = paths.edges[paths.start[key] : paths.start[key + 1]]
        for path in range(paths.first[commodity], paths.first[commodity + 1]):
            for edge in usual:
                sums[edge] = 1.0
            for edge in paths.edges[paths.start[path] : paths.start[path + 1]]:
                detours.edges[count], detours.sign[count] = edge, 1.0
                count += sums[edge] == 0
                sums[edge] = 0.0
            for edge in usual:
                detours.edges[count], detours.sign[count] = edge, -1.0
                count += sums[edge] != 0
                sums[edge] = 0.0
            detours.start[path + 1] = count
            for edge in detours.edges[detours.start[path] : count]:
                swing[edge] += weight[path]


@kernel
def _add_couplings(
    first: Ints, weight: Floats, detours: Detours, row_of: Ints, scratch: Scratch, matrix: Floats
) -> None:
    sums, rows, values, touched = scratch
    for commodity in range(len(first) - 1):
        weights, listed = 0.0, int(np.int64(0))  # a literal would make numba compile twice
        for path in range(first[commodity], first[commodity + 1]):
            count = int(np.int64(0))
            for entry in range(detours.start[path], detours.start[path + 1]):
                row = row_of[detours.edges[entry]]
                rows[count], values[count] = row, detours.sign[entry]
                count += row >= 0
            for at in range(count):
                touched[listed] = rows[at]
                listed += sums[rows[at]] == 0
                sums[rows[at]] += weight[path] * values[at]
            _add_square(matrix, rows, values, count, weight[path])
            weights += weight[path]
        for at in range(listed):
            values[at], sums[touched[at]] = sums[touched[at]], 0.0
        _add_square(matrix, touched, values, listed, -1 / weights)


@inner
def _add_square(matrix: Floats, rows: Indices, values: Floats, count: int, weight: float) -> None:
    for one in range(np.uint64(count)):
        row, scaled = rows[one], weight * values[one]
        for other in range(one + np.uint64(1)):
            matrix[max(row, rows[other]), min(row, rows[other])] += scaled * values[other]
