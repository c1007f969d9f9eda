"""The fewest rules and forced assets that still admit no design: an irreducible infeasible subset."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.arrays import Ints
from solver.methods.infeasibility.search import (
    DesignSearch,
    Outcome,
    Question,
    planners_rules,
    rules_out_of_reach,
)
from solver.model.assets import Rule, Survival
from solver.model.instance import Instance
from solver.network.lowering import Lowering

TEST_SHARE = 0.3  # of the time that is left, for one test
_NONE = np.zeros(0, np.int64)


class Clash(NamedTuple):
    """Proven: no design keeps these rules and forced assets, and carries and survives what is asked."""

    rules: Ints  # rows of `planners_rules`
    assets: Ints
    with_demand: bool
    with_losses: bool
    is_minimal: bool = False  # proven: without any one of them there is a design

    def stated_rules(self, instance: Instance) -> list[Rule]:
        return [instance.rules[row] for row in self.rules if row < len(instance.rules)]

    def single_sources(self, instance: Instance) -> Ints:
        """As nodes."""
        rows = self.rules - len(instance.rules)
        return np.flatnonzero(instance.nodes.single_source)[rows[rows >= 0]]


def known_clash(lowering: Lowering, largest_fails: bool) -> Clash:
    """What the proof that there is no design rests on, with no search."""
    instance, has_losses = lowering.instance, bool(lowering.cases.loss.size)
    if (hopeless := rules_out_of_reach(lowering)).size:
        return _with_forced(instance, Clash(hopeless[:1], _NONE, with_demand=False, with_losses=False))
    return _with_forced(
        instance, Clash(_NONE if largest_fails else _every_rule(lowering), _NONE, True, has_losses)
    )


def narrowed(search: DesignSearch, known: Clash, until: float) -> Clash:
    """The plainest clash comes first: one without the demand, and then one without the losses."""
    searcher, instance, is_minimal = search.searcher, search.lowering.instance, True
    of_rules = _with_forced(instance, Clash(_every_rule(search.lowering), _NONE, False, False))
    simpler = [of_rules] * known.with_demand + [known._replace(with_losses=False)] * known.with_losses
    for clash in simpler:
        tests = _Tests(DesignSearch(searcher, _freed(instance, clash), clash.with_demand), instance, until)
        if (outcome := tests.outcome(clash)).is_impossible:
            return tests.filtered(clash._replace(is_minimal=is_minimal))
        is_minimal = outcome.is_settled
    if known.assets.size or not known.with_demand:
        search = DesignSearch(searcher, _freed(instance, known), known.with_demand)
    return _Tests(search, instance, until).filtered(known._replace(is_minimal=is_minimal))


def _every_rule(lowering: Lowering) -> Ints:
    """But those that any design keeps."""
    rules = planners_rules(lowering)
    return np.flatnonzero((rules.low > 0) | (rules.matrix @ lowering.decisions.upper > rules.high))


def _with_forced(instance: Instance, clash: Clash) -> Clash:
    """A forced asset plays a part only in a rule that counts it or, if forbidden, by what it cannot carry."""
    assets = instance.assets
    is_counted = np.r_[
        np.isin(instance.target, clash.single_sources(instance)), np.zeros(instance.num_nodes, bool)
    ]
    for rule in clash.stated_rules(instance):
        is_counted[rule.assets] = True
    is_forced = (assets.required & is_counted) | (assets.forbidden & (is_counted | clash.with_demand))
    return clash._replace(assets=np.flatnonzero(is_forced & assets.decided))


def _freed(instance: Instance, clash: Clash) -> Lowering:
    """With the clash's assets as candidates, so that a test can force any of them."""
    is_kept = ~np.isin(np.arange(len(instance.assets.ids)), clash.assets)
    (required, required_nodes), (forbidden, forbidden_nodes) = (
        np.split(each & is_kept, [instance.num_edges])
        for each in (instance.assets.required, instance.assets.forbidden)
    )
    nodes = replace(instance.nodes, required=required_nodes, forbidden=forbidden_nodes)
    survival = instance.survival if clash.with_losses else Survival()
    return Lowering(replace(instance, required=required, forbidden=forbidden, nodes=nodes, survival=survival))


class _Tests:
    def __init__(self, search: DesignSearch, instance: Instance, until: float) -> None:
        self._search, self._instance, self._until = search, instance, until
        self._rules, self._board = planners_rules(search.lowering), search.searcher.board

    def outcome(self, clash: Clash) -> Outcome:
        assets = self._instance.assets
        is_forced = np.isin(np.arange(len(assets.ids)), clash.assets)
        question = Question(
            self._rules.picked(clash.rules),
            is_forced & assets.required,
            is_forced & assets.forbidden,
        )
        return self._search.find(question, self._search.moment(TEST_SHARE, self._until))

    def filtered(self, clash: Clash) -> Clash:
        """The deletion filter: parts of half the size each time are left out, while the rest still clash."""
        first = len(self._rules.low)
        members = np.r_[clash.rules, first + clash.assets]

        def of(kept: Ints) -> Clash:
            return clash._replace(rules=kept[kept < first], assets=kept[kept >= first] - first)

        sources = clash.rules[len(clash.stated_rules(self._instance)) :]
        # Single sources make the hardest tests, so they are tried all at once first.
        if sources.size and self.outcome(of(rest := np.setdiff1d(members, sources))).is_impossible:
            members = rest
        size, is_minimal = len(members), clash.is_minimal
        while size:
            # From the end, so that the planner's own rules are the last to go.
            for part in np.split(members[::-1], range(size, len(members), size)):
                if self._board.stopped() or self._board.seconds > self._until:
                    return of(members)._replace(is_minimal=False)
                rest = np.setdiff1d(members, part)
                if (outcome := self.outcome(of(rest))).is_impossible:
                    members = rest
                is_minimal &= outcome.is_settled or size > 1
            size = min((size + 1) // 2 if size > 1 else 0, len(members))
        return of(members)._replace(is_minimal=is_minimal)
