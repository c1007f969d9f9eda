"""The planner's model straight from its document: an arc LP by commodity, and every design in turn."""

import itertools
import math
from collections import defaultdict
from functools import cache

import numpy as np
from scipy import sparse
from scipy.optimize import linprog, milp


class Oracle:
    """A design maps each asset, as (kind, id), to whether it is built and its counts of modules."""

    def __init__(self, document):
        self.document = document
        self.assets = {(kind, part["id"]): part for kind in ("edges", "nodes") for part in document[kind]}
        self.sole = {node["id"] for node in document["nodes"] if node.get("single_source")}
        self.probability = np.array([scenario["probability"] for scenario in document["scenarios"]])
        self._least_cost = cache(self._least_cost)

    def status(self, key):
        part = self.assets[key]
        stated = part.get("status", "candidate" if "fixed_cost" in part else "available")
        return "assignable" if stated == "available" and part.get("target") in self.sole else stated

    def choices(self, key):
        part, status = self.assets[key], self.status(key)
        total = max(sum(scenario["demand"]) for scenario in self.document["scenarios"])
        spending = max(
            (rule.get("min", 0) for rule in self.document["rules"] if rule["sum"] == "cost"), default=0
        )
        ranges = [
            range(
                1
                + kind.get(
                    "max_count",
                    math.ceil(max(2 * total / kind["capacity"], spending / (kind["cost"] or math.inf))),
                )
            )
            for kind in part.get("modules", [])
        ]
        fitted = [
            counts
            for counts in itertools.product(*ranges)
            if sum(counts) <= part.get("max_modules", math.inf)
        ]
        usable = [(status != "available", counts) for counts in fitted] * (status != "forbidden")
        return usable + [(False, fitted[0])] * (status not in ("available", "required"))

    @property
    def size(self):
        return math.prod(len(self.choices(key)) for key in self.assets)

    def design_of(self, solution):
        listed = {"edges": solution.design, "nodes": solution.sites}
        return {
            (kind, name): (
                name in listed[kind],
                tuple(
                    solution.modules[kind].get(name, {}).get(each["id"], 0)
                    for each in part.get("modules", [])
                ),
            )
            for (kind, name), part in self.assets.items()
        }

    def feasible_designs(self):
        """The fixed cost and the scenario costs of each."""
        designs = (
            dict(zip(self.assets, chosen, strict=True))
            for chosen in itertools.product(*map(self.choices, self.assets))
        )
        return [figures for design in designs if (figures := self.figures(design))]

    def figures(self, design):
        """None for a design that is not feasible."""
        if not self._keeps_rules(design):
            return None
        costs = []
        for scenario in range(len(self.probability)):
            costs.append(self._least_cost(scenario, self._capacities(design, scenario), None))
            if costs[-1] == math.inf:
                return None
        for scenario, lost in self._losses():
            if self._least_cost(scenario, self._capacities(design, scenario, lost), lost) == math.inf:
                return None
        closed = [key for key, (built, _) in design.items() if not built and self.status(key) != "available"]
        closing = sum(self.assets[key].get("closing_cost", 0) for key in closed)
        return closing + sum(self._spent(design, key) for key in design), np.array(costs)

    def objective(self, figures, options):
        (fixed, costs), chance = figures, self.probability
        mean = chance @ costs
        if options.risk_measure == "cvar":
            risk = (
                min(at + chance @ np.maximum(costs - at, 0) / (1 - options.cvar_level) for at in costs) - mean
            )
        else:
            above = chance * (costs >= mean - 1e-9 * max(1, mean))
            risk = math.sqrt(above @ (costs - mean) ** 2 / above.sum())
        return fixed + mean + options.risk_weight * risk

    def _spent(self, design, key):
        (built, counts), part = design[key], self.assets[key]
        return built * part.get("fixed_cost", 0) + np.dot(
            counts, [kind["cost"] for kind in part.get("modules", [])]
        )

    def _named(self, record):
        return [
            key
            for key in self.assets
            if (
                key[0] == "edges" or self.status(key) != "available"
                if record.get(key[0]) == "all"
                else key[1] in record.get(key[0], [])
            )
        ]

    def _keeps_rules(self, design):
        for rule in self.document["rules"]:
            total = sum(
                self._spent(design, key) if rule["sum"] == "cost" else design[key][0]
                for key in self._named(rule)
            )
            if not rule.get("min", 0) <= total <= rule.get("max", math.inf):
                return False
        entered = [self.assets[key].get("target") for key, (built, _) in design.items() if built]
        return all(entered.count(node) <= 1 for node in self.sole)

    def _losses(self):
        survive = self.document.get("survive", {})
        losses = [(key,) for key in self._named(survive) if self.status(key) != "forbidden"]
        losses += [tuple(self._named(entry)) for entry in survive.get("together", [])]
        names = [scenario["id"] for scenario in self.document["scenarios"]]
        return [(names.index(name), lost) for name in survive.get("scenarios", names) for lost in losses]

    def _capacities(self, design, number, lost=None):
        scenario, found = self.document["scenarios"][number], []
        for key, part in self.assets.items():
            (built, counts), status, is_edge = design[key], self.status(key), key[0] == "edges"
            own = part.get("capacity", 0 if "modules" in part else math.inf)
            own = scenario.get("capacity", {}).get(key[1], own) if is_edge else own
            share = scenario.get("availability" if is_edge else "node_availability", {}).get(key[1], 1)
            is_open = built or status == "available" or (status == "assignable" and lost is not None)
            whole = own + np.dot(counts, [kind["capacity"] for kind in part.get("modules", [])])
            found.append(
                min(share * whole, sum(scenario["demand"]))
                if is_open and share and key not in (lost or ())
                else 0
            )
        return tuple(found)

    def _least_cost(self, number, capacities, lost):
        document, scenario = self.document, self.document["scenarios"][number]
        limits = dict(zip(self.assets, capacities, strict=True))
        columns, need = [], defaultdict(float)  # each is a cost, its most, its balance, and what it loads

        def price(key, good):
            cost = self.assets[key].get("unit_cost", 0)
            cost = scenario.get("unit_cost", {}).get(key[1], cost) if key[0] == "edges" else cost
            return cost.get(good["id"], cost.get(good.get("product"), 0)) if isinstance(cost, dict) else cost

        def arrive(good, node, cost, loaded, leaves=None):
            balance = {(good["id"], node): 1} | ({(good["id"], leaves): -1} if leaves else {})
            columns.append((cost + price(("nodes", node), good), None, balance, [("nodes", node), *loaded]))

        for good, demand in zip(document["commodities"], scenario["demand"], strict=True):
            if lost is not None:
                is_excused = {("nodes", good.get("origin")), ("nodes", good["destination"])} & set(lost)
                demand *= 0 if is_excused else document["survive"]["share"]
            elif "unmet_penalty" in good:
                columns.append((good["unmet_penalty"], demand, {(good["id"], good["destination"]): 1}, []))
            need[good["id"], good["destination"]] += demand
            if "origin" in good:
                arrive(good, good["origin"], 0, [])
            for supply in document["supplies"]:
                limits[supply["id"]] = scenario.get("supply", {}).get(
                    supply["id"], supply.get("capacity", 1e6)
                )
                if supply["product"] == good.get("product"):
                    arrive(good, supply["node"], supply["unit_cost"], [supply["id"]])
            for edge in document["edges"]:
                key, ends = ("edges", edge["id"]), (edge["source"], edge["target"])
                for tail, head in (ends, ends[::-1])[: 2 - document["directed"]]:
                    limits[key, tail] = limits[key]
                    arrive(
                        good, head, price(key, good), [(key, tail) if document.get("duplex") else key], tail
                    )
        rows = list(dict.fromkeys([*need, *(row for column in columns for row in column[2])]))
        result = linprog(
            [column[0] for column in columns],
            A_ub=[[key in column[3] for column in columns] for key in limits],
            b_ub=list(limits.values()),
            A_eq=[[column[2].get(row, 0) for column in columns] for row in rows],
            b_eq=[need[row] for row in rows],
            bounds=[(0, column[1]) for column in columns],
        )
        assert result.status in (0, 2), result.message
        return document["horizon"] * result.fun if result.status == 0 else math.inf


def depot_optimum(document):
    """The least expected cost where depots of one size each serve customers, by the textbook MIP.

    It is for instances with too many designs to list. The scenarios are equally likely.
    """
    sites = [node for node in document["nodes"] if "fixed_cost" in node]
    goods, demand = document["commodities"], np.array([each["demand"] for each in document["scenarios"]])
    lanes = {(edge["source"], edge["target"]): edge["unit_cost"] for edge in document["edges"]}
    saving = [
        good["unmet_penalty"] - lanes[site["id"], good["destination"]] for site in sites for good in goods
    ]
    # The columns: each depot's opening, then the share of each demand that each depot serves.
    by_site, by_good = sparse.eye_array(len(sites)), sparse.eye_array(len(goods))
    rows = []
    for scenario, amounts in enumerate(demand):
        for opening, shares, most in (
            (sparse.csr_array((len(goods), len(sites))), sparse.hstack([by_good] * len(sites)), 1),
            (-sparse.diags_array([site["capacity"] for site in sites]), sparse.kron(by_site, [amounts]), 0),
            (-sparse.kron(by_site, np.ones((len(goods), 1))), sparse.eye_array(len(saving)), 0),
        ):
            placed = sparse.kron(np.eye(len(demand))[[scenario]], shares)
            rows.append((sparse.hstack([opening, placed]), -np.inf, most))
    cost = np.r_[
        [site["fixed_cost"] for site in sites], (-np.tile(demand, len(sites)) * saving).ravel() / len(demand)
    ]
    whole = np.arange(len(cost)) < len(sites)
    result = milp(cost, integrality=whole, bounds=(0, 1), constraints=rows, options={"mip_rel_gap": 0})
    assert result.status == 0, result.message
    return result.fun + demand.mean(axis=0) @ [good["unmet_penalty"] for good in goods]
