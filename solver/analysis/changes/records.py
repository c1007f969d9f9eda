"""Changes that add records, or set values in them."""

from solver.analysis.changes.draft import OVERRIDES, Draft
from solver.formats.document import Document
from solver.formats.errors import shown
from solver.formats.fields import id_text
from solver.wording import counted, named


def add_records(draft: Draft, changes: Document) -> None:
    for kind in ("nodes", "edges", "supplies"):
        added = changes.get(f"add_{kind}", [])
        for key, override in OVERRIDES[kind].items():
            for scenario in draft.records("scenarios"):
                if isinstance(values := scenario.get(override), list):
                    own = [
                        1 if key == "availability" else each.get(key) if key == "capacity" else None
                        for each in added
                    ]
                    scenario[override] = values + own
        if any(each.get("modules") for each in added if kind == "edges"):
            _free_capacities(draft, added)
        for number, record in enumerate(added):
            draft.append(kind, dict(record), f"/changes/add_{kind}/{number}")


def update_records(draft: Draft, changes: Document) -> None:
    for kind in OVERRIDES:
        updates, pointer = changes.get(f"update_{kind}", []), f"/changes/update_{kind}"
        positions = draft.find(kind, [each["id"] for each in updates], pointer, "{}/id")
        if len(positions) == len(updates):
            for number, (position, update) in enumerate(zip(positions, updates, strict=True)):
                _merge(draft, draft.record(kind, position, f"{pointer}/{number}"), update)
            _warn_of_overrides(draft, kind, updates)


def set_rules(draft: Draft, changes: Document) -> None:
    if dropped := set(draft.find("rules", changes.get("remove_rules"), "/changes/remove_rules")):
        draft.document["rules"] = [
            rule for at, rule in enumerate(draft.records("rules")) if at not in dropped
        ]
    for number, update in enumerate(changes.get("set_rules", ())):
        cause, name = f"/changes/set_rules/{number}", id_text(update["id"])
        if name not in draft.ids("rules"):
            if "sum" not in update:  # more likely misspelt than new
                draft.find("rules", [name], cause, "id")
            draft.append("rules", {"id": update["id"]}, cause)
        _merge(draft, draft.record("rules", draft.ids("rules").index(name), cause), update)


def set_statuses(draft: Draft, changes: Document) -> None:
    for kind, word in (("nodes", "sites"), ("edges", "edges")):
        forbidden, required = (
            set(draft.find(kind, changes.get(key), f"/changes/{key}"))
            for key in (f"forbid_{word}", f"require_{word}")
        )
        for position in sorted(forbidden | required):
            record = draft.record(kind, position)
            record["status"] = "forbidden" if position in forbidden else "required"
            if position in forbidden and position in required:
                draft.faults.add(f"/changes/require_{word}", f"{shown(record['id'])} is also to be forbidden")


def _merge(draft: Draft, record: Document, update: Document) -> None:
    draft.holds_unchecked_values = True
    for key, value in update.items():
        if value is None and key in record:
            del record[key]
        elif key != "id":
            record[key] = value


def _free_capacities(draft: Draft, added: list[Document]) -> None:
    """A scenario may give no capacity for an edge with modules, so a full list cannot stay one."""
    for scenario in draft.records("scenarios"):
        if isinstance(values := scenario.get("capacity"), list):
            scenario["capacity"] = draft.by_id("edges", values[: -len(added)])


def _warn_of_overrides(draft: Draft, kind: str, updates: list[Document]) -> None:
    """A new value that scenarios hide would otherwise seem to change nothing."""
    for key, override in OVERRIDES[kind].items():
        if not (names := {id_text(each["id"]) for each in updates if key in each}):
            continue
        hidden = [names & draft.by_id(kind, each.get(override)).keys() for each in draft.records("scenarios")]
        if any(hidden):
            draft.warnings.append(
                f"The new {key} of {named(sorted(set().union(*hidden)))} does not hold in "
                f"{counted(sum(map(bool, hidden)), 'scenario')} with their own. "
                "Scaling changes those too."
            )
