"""An explanation in a few sentences, which speak only of what has been examined."""

from collections.abc import Iterator

from solver.analysis.results import Document, estimate
from solver.wording import amount, counted, named


def explanation_summary(figures: Document) -> str:
    built = {
        "edge": [(row["id"], row) for row in figures["edges"] if row["built"]],
        "site": [(f"site {row['id']}", row) for row in figures["nodes"] if row["built"]],
        "module": [(f"a {_module_name(row)}", row) for row in figures["modules"] if row["count"]],
    }
    return " ".join([*_removals(built), *_additions(figures), *_budgets(figures["rules"])])


def is_allowed(variation: Document) -> bool:
    """Whether the design would still be sound."""
    return not any(variation.get(key) for key in ("failing_scenarios", "broken_rules", "unsurvived"))


def _removals(built: dict[str, list[tuple[str, Document]]]) -> Iterator[str]:
    counts = [
        (sum(row["examined"] for _, row in rows), len(rows), noun) for noun, rows in built.items() if rows
    ]
    if not counts:
        yield "The design builds nothing."
        return
    tally = [f"{done:,} of " * (done < total) + counted(total, noun) for done, total, noun in counts]
    yield f"{', '.join(tally)} examined."
    examined = [(name, row) for rows in built.values() for name, row in rows if row["examined"]]
    for key, lead in (
        ("failing_scenarios", "Some scenario fails"),
        ("unsurvived", "Some loss is not survived"),
    ):
        if vital := [name for name, row in examined if row["removal"][key]]:
            yield f"{lead} without any one of these: {named(vital)}."
    if spare := [name for name, row in examined if not row.get("required") and _pays(row["removal"])]:
        yield f"Removing any one of these would pay: {named(spare)}."
    elif all(done == total for done, total, _ in counts):
        yield "No single removal would pay."
    elif examined:
        yield "Each of those is needed or earns its cost."


def _additions(figures: Document) -> Iterator[str]:
    if wanted := [f"a {_module_name(row)}" for row in figures["modules"] if _pays(row["addition"])]:
        yield f"Installing any one of these would pay: {named(wanted)}."
    rows = [
        (noun + row["id"], row)
        for part, noun in (("edges", ""), ("nodes", "node "), ("supplies", "supply "))
        for row in figures[part]
    ]
    savings = {name: row["extra_capacity"]["expected_saving"] for name, row in rows if row["extra_capacity"]}
    if any(savings.values()):
        best = max(savings, key=savings.__getitem__)
        lead = "One" if all(row["examined"] for _, row in rows) else "Among those examined, one"
        yield f"{lead} more unit of capacity saves most on {best}: {amount(savings[best])} on average."


def _budgets(rules: list[Document]) -> Iterator[str]:
    for rule in rules:
        if worth := rule["worth"]:
            yield f"One more unit under the rule {rule['id']} is worth {estimate(worth)}."
            if (step := worth["next_step"]) and not worth["value"]:
                yield f"A design with {amount(step['extra'])} more saves {amount(step['saving'])}."


def _pays(variation: Document | None) -> bool:
    return variation is not None and is_allowed(variation) and variation["objective_change"] < 0


def _module_name(row: Document) -> str:
    return f"{row['id']} module on {row['asset']}"
