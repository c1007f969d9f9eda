"""New scenarios in which some edges or nodes are closed."""

from solver.analysis.changes.draft import Draft, times
from solver.formats.document import Document


def add_outages(draft: Draft, outages: list[Document]) -> None:
    if not outages:
        return
    scenarios = draft.scenarios()
    weights = [1 if each.get("probability") is None else each["probability"] for each in scenarios]
    rest = 1 - sum(outage["probability"] for outage in outages)
    if rest < -1e-9:
        draft.faults.add("/changes/add_outages", "their probabilities must not sum to more than 1")
    for scenario, weight in zip(scenarios, weights, strict=True):
        scenario["probability"] = times(weight, max(rest, 0) / sum(weights))
    for number, outage in enumerate(outages):
        pointer, model = f"/changes/add_outages/{number}", scenarios[weights.index(max(weights))]
        if outage.get("based_on") is not None:
            model = scenarios[
                min(draft.find("scenarios", [outage["based_on"]], pointer, "based_on"), default=0)
            ]
        taken = {*draft.ids("scenarios"), *(each.get("id") for each in outages)}
        free = (name for count in range(len(taken) + 1) if (name := f"outage-{count + 1}") not in taken)
        scenario = {key: value for key, value in model.items() if key != "metadata"}
        scenario |= {"id": outage.get("id") or next(free), "probability": outage["probability"]}
        _close(draft, scenario, outage, pointer)
        draft.append("scenarios", scenario, pointer)


def _close(draft: Draft, scenario: Document, outage: Document, pointer: str) -> None:
    if not outage.keys() & {"edges", "nodes"}:
        draft.faults.add(pointer, "needs edges or nodes")
    for kind in ("edges", "nodes"):
        ids, closed = draft.ids(kind), dict[str, Document]()
        for at in sorted(draft.find(kind, outage.get(kind), f"{pointer}/{kind}")):
            if kind == "nodes":
                key = "node_availability"
            else:  # modules would add to a capacity of 0
                key = "availability" if draft.records(kind)[at].get("modules") else "capacity"
            closed.setdefault(key, {})[ids[at]] = 0
        for key, zeros in closed.items():
            scenario[key] = draft.by_id(kind, scenario.get(key)) | zeros
