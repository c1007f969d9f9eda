"""Seeded documents with tight rules and forced assets, and all that brute force knows of their designs."""

import copy
import itertools
import math

import numpy as np

from tests.solver.planner.documents import mixed_document
from tests.solver.planner.oracle import Oracle


def tight_document(seed):
    document, rng = mixed_document(seed, scenarios=2), np.random.default_rng([seed, 1])
    decided = [part for kind in ("edges", "nodes") for part in document[kind] if "fixed_cost" in part]
    for part in decided:
        part["fixed_cost"] += int(rng.integers(4)) / 8 * (seed % 2)
        if rng.random() < 0.2:
            part["status"] = "required" if rng.random() < 0.7 else "forbidden"
    for good in document["commodities"]:
        if rng.random() < 0.25:
            good.pop("unmet_penalty", None)
    for rule in document["rules"]:
        if "max" in rule:
            rule["max"] = int(rule["max"] * rng.uniform(0.2, 0.9))
        else:
            rule["min"] = int(rule["min"] * rng.uniform(1, 2.5))
        if rng.random() < 0.2:
            rule["min"] = rule["max"] = rule.get("max", rule.get("min"))
    return document


class EveryDesign(Oracle):
    """With nothing forced, and no running cost but 1 for each unit that must be delivered and is not."""

    def __init__(self, document):
        self._given, plain = Oracle(document), copy.deepcopy(document) | {"horizon": 1}
        for part in plain["edges"] + plain["nodes"] + plain["scenarios"]:
            part.pop("unit_cost", None)
            if part.get("status") in ("required", "forbidden"):
                part["status"] = "candidate"
        for supply in plain["supplies"]:
            supply["unit_cost"] = 0
        for good in plain["commodities"]:
            good["unmet_penalty"] = 0 if "unmet_penalty" in good else 1
        super().__init__(plain)
        self.rules = {rule["id"]: rule for rule in document["rules"]}
        self.all_rules = [*self.rules, *(f"single source of {node}" for node in self.sole)]
        statuses = {key: self._given.status(key) for key in self.assets}
        self.forced = {key: status for key, status in statuses.items() if status in ("required", "forbidden")}

    def keeping(self, rules, forced, needs=()):
        for chosen in itertools.product(*map(self.choices, self.assets)):
            design = dict(zip(self.assets, chosen, strict=True))
            if (
                all(design[key][0] == (self.forced[key] == "required") for key in forced)
                and all(self._keeps(design, name) for name in rules)
                and ("demand" not in needs or max(self.shortfalls(design).values()) < 1e-7)
                and ("losses" not in needs or self._survives(design))
            ):
                yield design

    def admits(self, rules, forced, needs):
        return next(self.keeping(rules, forced, needs), None) is not None

    def nearest_limit(self, name, side):
        """None where no limit helps."""
        rule, others = self.rules[name], [each for each in self.all_rules if each != name]
        totals = [
            self.total(design, name) for design in self.keeping(others, self.forced, ("demand", "losses"))
        ]
        if side == "max":
            return min((total for total in totals if total >= rule.get("min", 0)), default=None)
        return max((total for total in totals if total <= rule.get("max", math.inf)), default=None)

    def total(self, design, name):
        rule = self.rules[name]
        return sum(
            self._spent(design, key) if rule["sum"] == "cost" else design[key][0] for key in self._named(rule)
        )

    def shortfalls(self, design):
        return {
            scenario["id"]: self._least_cost(number, self._capacities(design, number), None)
            for number, scenario in enumerate(self.document["scenarios"])
        }

    def _keeps(self, design, name):
        if rule := self.rules.get(name):
            return rule.get("min", 0) <= self.total(design, name) <= rule.get("max", math.inf)
        node = name.removeprefix("single source of ")
        return sum(built for key, (built, _) in design.items() if self.assets[key].get("target") == node) <= 1

    def _survives(self, design):
        return all(
            self._least_cost(number, self._capacities(design, number, lost), lost) < math.inf
            for number, lost in self._given._losses()
        )
