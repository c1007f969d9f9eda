"""A draft's rules, and the losses that it must survive."""

import numpy as np

from solver.formats.draft import Draft
from solver.formats.fields import id_text
from solver.formats.parts import Part, Record, value_of
from solver.model.assets import Loss, Rule, Survival


def read_rules(draft: Draft) -> tuple[Rule, ...]:
    rules = []
    for at, record in enumerate(draft.rules.records):
        pointer = f"/rules/{at}"
        low, high = (float(value_of("rules", record, key)) for key in ("min", "max"))
        if low > high:
            draft.rules.fault(at, "min", f"must not be above max, but {low:.15g} is above {high:.15g}")
        elif (low, high) == (-np.inf, np.inf) and not draft.faults.holds(f"{pointer}/min"):
            draft.rules.fault(at, "max", "is required, unless the rule has a min")
        draft.selections.check_names_something(record, pointer)
        assets = np.array(_assets(draft, record, pointer), np.int64)
        rules.append(Rule(id_text(record.get("id") or 0), record.get("sum") == "cost", assets, low, high))
    return tuple(rules)


def read_survival(draft: Draft) -> Survival:
    record = draft.setting("survive")
    if record is None:
        return Survival()
    records = draft.edges.records + draft.nodes.records
    losses = [
        Loss(id_text(records[asset].get("id") or 0), (asset,))
        for asset in _assets(draft, record, "/survive")
        if records[asset].get("status") != "forbidden"
    ]
    for at, joint in enumerate(Part("together", record.get("together"), draft.faults, "/survive").records):
        pointer = f"/survive/together/{at}"
        draft.selections.check_names_something(joint, pointer)
        name = f"together-{at + 1}" if joint.get("id") is None else id_text(joint["id"])
        losses.append(Loss(name, tuple(_assets(draft, joint, pointer))))
    scenarios = (
        draft.scenarios if draft.scenarios.records else Part("scenarios", [{"id": "base"}], draft.faults)
    )
    chosen = scenarios.positions(record.get("scenarios") or [], "/survive/scenarios") or range(len(scenarios))
    share = float(value_of("survive", record, "share"))
    return Survival(tuple(losses), tuple(chosen), share) if losses else Survival()


def _assets(draft: Draft, record: Record, pointer: str) -> list[int]:
    edges, nodes = draft.selections.edges(record, pointer), draft.selections.nodes(record, pointer)
    return [*edges, *(len(draft.edges) + node for node in nodes)]
