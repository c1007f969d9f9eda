"""The design's part of a MIP: whole decisions, their rules, and designs to leave out."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Floats
from solver.mip.program import Program
from solver.network.decisions import Rules


def add_decisions(program: Program, upper: Floats, rules: Rules) -> None:
    """As the program's first columns."""
    program.add_columns(upper, whole=True)
    add_rules(program, rules)


def add_rules(program: Program, rules: Rules) -> None:
    rules = rules.scaled()
    rows, entries = program.add_rows(rules.low, rules.high), rules.matrix.tocoo()
    program.put(rows[entries.row], entries.col, entries.data)


def exclude(program: Program, upper: Floats, vectors: Sequence[Floats]) -> None:
    """Make the decisions differ from each of `vectors`, in at least one binary digit."""
    if not len(vectors):
        return
    digits = np.array([int(most).bit_length() for most in upper], np.int64)
    decision = np.repeat(np.arange(len(upper)), digits)
    place = np.arange(len(decision)) - np.repeat(np.cumsum(digits) - digits, digits)
    column, is_count = decision.copy(), digits[decision] > 1
    column[is_count] = program.add_columns(np.ones(is_count.sum()), whole=True)
    counts, row = np.unique(decision[is_count], return_inverse=True)
    sums = program.add_rows(np.zeros(len(counts)), 0)
    program.put(sums, counts, -1)
    program.put(sums[row], column[is_count], 2.0 ** place[is_count])
    ones = (np.array(vectors, np.int64)[:, decision] >> place) & 1
    rows = program.add_rows(1 - ones.sum(axis=1), np.inf)
    program.put(rows[:, None], column, 1 - 2 * ones)
