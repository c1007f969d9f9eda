"""Why is each edge, site and module in this design, and where would more capacity or budget pay?"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.analysis.budgets import Budgets
from solver.analysis.evaluate import Evaluation
from solver.analysis.explain_summary import explanation_summary
from solver.analysis.inquiry import Answer, Draft, Inquiry
from solver.analysis.requests import GivenDesign
from solver.analysis.results import Document
from solver.analysis.usage import Usage, rule_totals
from solver.analysis.variations import Variations
from solver.model.assets import Rule
from solver.model.design import Design

_PARTS = ("edges", "nodes", "supplies", "modules", "rules")
_SEARCH_SECONDS = 30.0  # for all rules together, unless a twentieth of the time limit is more


class _Item(NamedTuple):
    part: str
    row: Document
    examine: Callable[[], Document] | None  # gives the row's findings; None where there are none to make
    cost: float = 0.0  # the dearest go first, in case time runs out


def explain(inquiry: Inquiry, design: GivenDesign, today: bool = False) -> Answer:
    """Price the design again without each part, with more capacity where it is full, and with more budget."""
    explanation = _Explanation(inquiry, inquiry.take_design(design, today))
    return inquiry.answer(explanation.work, explanation.describe)


class _Explanation:
    def __init__(self, inquiry: Inquiry, design: Design) -> None:
        self._inquiry, self._instance, self._design = inquiry, inquiry.instance, design
        self._base = Evaluation(inquiry, design)
        self._items: list[_Item] | None = None  # until the design is routed
        self._budgets: Budgets | None = None

    def work(self) -> None:
        inquiry, base = self._inquiry, self._base
        base.work()
        if base.fails or base.usage is None:
            return
        variations = Variations(inquiry, base, base.usage)
        items = [*self._assets(base.usage, variations), *self._modules(variations), *self._rules()]
        earlier = {
            _key(part, row): row
            for part in _PARTS
            for row in inquiry.earlier.get(part, ())
            if "examined" in row
        }
        for item in items:
            item.row.update(earlier.get(_key(item.part, item.row), {"examined": item.examine is None}))
        self._items = items
        for item in sorted(items, key=lambda item: -item.cost):
            if item.examine and not item.row["examined"]:
                inquiry.check()
                item.row.update(item.examine(), examined=True)
                inquiry.report()

    def describe(self) -> Draft:
        base, items = self._base, self._items or []
        steps = [item.row["examined"] for item in items if item.examine]
        figures = {part: [dict(item.row) for item in items if item.part == part] for part in _PARTS}
        is_counted = self._items is not None or base.fails
        total = len(steps) if is_counted else max(int(self._design.built.sum()), 1)
        summary = explanation_summary(figures) if any(steps) else base.summary()
        return Draft("explain", base.is_done + sum(steps), 1 + total, summary, figures, base.solution())

    def _assets(self, usage: Usage, variations: Variations) -> Iterator[_Item]:
        design, assets = self._design, self._instance.assets

        def examine(column: int, is_built: bool) -> Document:
            removal = {"removal": variations.without(column)} if is_built else {}
            return removal | {"extra_capacity": variations.extra_capacity(column)}

        for part, columns in usage.columns.items():
            for column in columns:
                row = usage.document(column) | {"extra_capacity": None}
                is_built, cost = False, 0.0
                if part != "supplies":
                    is_built, cost = bool(design.built[column]), float(design.spent[column])
                    row |= {"built": is_built, "required": bool(assets.required[column])}
                    row |= {"fixed_cost": cost, "removal": None}
                has_work = is_built or row["full_in"]
                yield _Item(part, row, partial(examine, column, is_built) if has_work else None, cost)

    def _modules(self, variations: Variations) -> Iterator[_Item]:
        instance, modules = self._instance, self._instance.modules

        def examine(module: int) -> Document:
            return {"removal": variations.one_fewer(module), "addition": variations.one_more(module)}

        for module in np.flatnonzero(self._design.usable[modules.asset]).tolist():
            asset, count = modules.asset[module], int(self._design.counts[module])
            row = {
                "kind": "edges" if asset < instance.num_edges else "nodes",
                "asset": instance.assets.ids[asset],
                "id": modules.ids[module],
                "count": count,
                "capacity": float(modules.capacity[module]),
                "cost": float(modules.cost[module]),
                "removal": None,
                "addition": None,
            }
            yield _Item("modules", row, partial(examine, module), float(modules.cost[module]) * bool(count))

    def _rules(self) -> Iterator[_Item]:
        for rule, row in zip(self._instance.rules, rule_totals(self._design), strict=True):
            examine = partial(self._worth, rule) if math.isfinite(rule.high) else None
            yield _Item("rules", row | {"worth": None}, examine, -1)

    def _worth(self, rule: Rule) -> Document:
        inquiry = self._inquiry
        if self._budgets is None:
            seconds = min(max(_SEARCH_SECONDS, inquiry.options.time_limit / 20), 0.9 * inquiry.seconds_left)
            rules = sum(math.isfinite(each.high) for each in self._instance.rules)
            self._budgets = Budgets(inquiry, self._design, seconds / rules)
        return {"worth": self._budgets.worth(rule)}


def _key(part: str, row: Document) -> tuple[str | None, ...]:
    return part, row.get("kind"), row.get("asset"), row["id"]
