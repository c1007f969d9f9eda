"""A progress bar, and the summary of a solution document."""

import json
from collections.abc import Iterable, Mapping, Sequence
from types import TracebackType
from typing import Any, Self

import click
from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn
from rich.table import Table
from rich.text import Text

from service.cli.terminal import plain
from solver.formats.figures import (
    LOWER_BOUND,
    OBJECTIVE,
    PROVEN_GAP,
    RISK,
    Row,
    figure_rows,
    objective_meaning,
    risk_meaning,
)
from solver.model.design import module_rows
from solver.wording import amount, counted, is_proof, percent, proven_gap

Document = Mapping[str, Any]

LOADING = "Loading the solver (the first run compiles it, for a minute or two)"

_MAX_ROWS = 12
_MAX_IDS = 80
_LONGEST_WORD = 24
_STATUS = {
    "optimal": ("Optimal design", "bold green"),
    "feasible": ("Feasible design", "bold green"),
    "infeasible": ("Infeasible: no design is possible", "bold red"),
    "unknown": ("No design found yet, and none ruled out", "bold yellow"),
}
_STOP_REASON = {
    "gap": "proven within the requested gap",
    "time_limit": "stopped at the time limit",
    "iteration_limit": "stopped at the iteration limit",
    "cancelled": "cancelled",
    "exhausted": "nothing left to try",
}


class ProgressBar:
    """Time used and the best figures so far, on stderr. Off a terminal, a line for each better design."""

    def __init__(self, time_limit: float, waiting: str = "Starting") -> None:
        self._console = _console(stderr=True)
        self._bar = Progress(
            SpinnerColumn(),
            BarColumn(bar_width=24),
            TextColumn("{task.description}", markup=False),
            console=self._console,
            transient=True,
            refresh_per_second=5,
            disable=not self._console.is_terminal,
        )
        self._time_limit = time_limit
        self._task = self._bar.add_task(waiting, total=None)
        self._last_line: tuple[float, float] | None = None  # seconds, objective

    def __enter__(self) -> Self:
        self._bar.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if self._console.is_terminal:
            self._bar.stop()

    def say(self, state: str) -> None:
        """Show a state with no figures, such as "Queued"."""
        self._bar.update(self._task, description=plain(state))

    def announce(self, state: str) -> None:
        """As `say`, but off a terminal too, where a long silence would look like a hang."""
        self.say(state)
        if not self._console.is_terminal:
            self._console.print(plain(state))

    def update(self, seconds: float | None, objective: float | None, lower_bound: float | None) -> None:
        seconds = seconds or 0.0
        text = f"{seconds:.1f} s  " + (
            "no design yet" if objective is None else f"best objective {figure(objective)}"
        )
        if objective and lower_bound:
            text += f"  gap {proven_gap((objective - lower_bound) / objective)}"
        # A full bar would stop the spinner while the last design is still being priced.
        done = min(seconds / self._time_limit, 0.999) if self._time_limit else 0
        self._bar.update(self._task, total=1, completed=done, description=text)
        if objective is None or self._console.is_terminal:
            return
        if not self._last_line or (seconds >= self._last_line[0] + 1 and objective < self._last_line[1]):
            self._last_line = seconds, objective
            self._console.print(text)


def figure(value: float | None) -> str:
    return "-" if value is None else amount(value)


def in_units(title: str, solution: Document, measure: str) -> str:
    """A heading, with the instance's unit of "money" or "flow" if it has one."""
    label = (solution.get("units") or {}).get(measure)
    return f"{title} ({label})" if label else title


def figure_lines(rows: Iterable[Row], solution: Document | None = None) -> list[tuple[str, ...]]:
    """Parts are indented. Given the solution, risk and the objective say what they are."""
    meanings = {RISK: risk_meaning(solution), OBJECTIVE: objective_meaning(solution)} if solution else {}
    return [
        (
            "  " * bool(row.part) + row.name + (f" ({meanings[row.name]})" if row.name in meanings else ""),
            *map(figure, row.values),
        )
        for row in rows
    ]


def proof_lines(solution: Document) -> list[tuple[str, ...]]:
    if solution.get("gap") is None:
        return []
    if not is_proof(solution["gap"]):
        return [(LOWER_BOUND, "none proven")]
    lines = [(LOWER_BOUND, figure(solution["lower_bound"])), (PROVEN_GAP, proven_gap(solution["gap"]))]
    if (part := solution.get("unavoidable")) and (rest := solution["objective"] - part["cost"]) > 0:
        open_part = solution["objective"] - solution["lower_bound"]
        lines.append(("Gap in what can be avoided", proven_gap(open_part / rest)))
    return [*lines]


def print_costs(solution: Document) -> None:
    lines = figure_lines(figure_rows(solution), solution)
    if part := solution.get("unavoidable"):
        lines.append(("  Unavoidable", figure(part["cost"])))
    print_table(("", (solution.get("units") or {}).get("money") or ""), [*lines, *proof_lines(solution)])


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A table with names in its first column and figures in the others."""
    table = Table(box=box.SIMPLE_HEAD, show_header=any(headers), show_edge=False, pad_edge=False)
    lines = [list(map(plain, row)) for row in (headers, *rows)]
    for position, header in enumerate(lines[0]):
        words = (word for line in lines for cell in line[position : position + 1] for word in cell.split())
        # No number is broken across lines, even if the table is then wider than the terminal.
        least = min(max(map(len, words), default=1), _LONGEST_WORD)
        table.add_column(
            Text(header), justify="right" if position else "left", overflow="fold", min_width=least
        )
    for line in lines[1:]:
        table.add_row(*map(Text, line))
    console = _console()
    console.print()
    console.print(table, crop=False)


def print_summary(solution: Document) -> None:
    console = _console()
    headline, style = _STATUS[solution["status"]]
    notes = [_STOP_REASON.get(solution.get("stop_reason") or ""), f"{solution.get('seconds') or 0:.1f} s"]
    if solution.get("gap") is not None and not is_proof(
        solution["gap"]
    ):  # a gap of 1 was asked for, or there was no time
        headline, notes = _STATUS["feasible"][0], notes[solution.get("stop_reason") == "gap" :]
    console.print(Text.assemble((headline, style), f" ({', '.join(filter(None, notes))})"))
    if solution.get("objective") is not None:
        print_costs(solution)
        _print_scenarios(solution)
    elif solution["status"] == "unknown":
        console.print("A longer --time-limit may find one.")
    if solution.get("design") is not None:
        _print_design(solution, console)
    if unavoidable := solution.get("unavoidable"):
        console.print(f"\n{plain(unavoidable['summary'])}")
    if solution.get("diagnosis"):
        _print_diagnosis(solution["diagnosis"], console)


def _print_design(solution: Document, console: Console) -> None:
    edges, sites = solution["design"], solution.get("sites")
    modules = [
        f"{count} of {name} on {asset}" for _, asset, name, count in module_rows(solution.get("modules"))
    ]
    console.print()
    if sites:
        console.print(f"Open, {counted(len(sites), 'site')}: {ids_text(sites)}")
    if edges or not (sites or modules):
        console.print(f"Design, {counted(len(edges), 'edge')}: {ids_text(edges)}")
    if modules:
        console.print(f"Modules: {ids_text(modules)}")


def _print_scenarios(solution: Document) -> None:
    title, scenarios = "Scenario", solution["scenarios"]
    if len(scenarios) > _MAX_ROWS:
        title = f"Scenario (dearest {_MAX_ROWS} of {len(scenarios):,})"
        scenarios = sorted(scenarios, key=lambda scenario: -(scenario["routing_cost"] or 0))[:_MAX_ROWS]
    rows = [
        (each["id"], percent(each["probability"]), figure(each["routing_cost"]), figure(each["unmet_demand"]))
        for each in scenarios
    ]
    width = 4 if any(scenario["unmet_demand"] for scenario in scenarios) else 3
    headers = in_units("Routing cost", solution, "money"), in_units("Unmet demand", solution, "flow")
    print_table((title, "Probability", *headers)[:width], (row[:width] for row in rows))


def _print_diagnosis(diagnosis: Document, console: Console) -> None:
    console.print(f"\n{plain(diagnosis['summary'])}")
    scenarios = diagnosis["scenarios"]
    least = "at least " * (diagnosis.get("minimal") is not None)  # then it holds for every design
    for scenario in scenarios[:_MAX_ROWS]:
        case = scenario["id"] + (f", after losing {scenario['loss']}," if scenario.get("loss") else "")
        console.print(f"\nScenario {plain(case)} falls short by {least}{figure(scenario['shortfall'])}")
        short = [
            f"{each['commodity']} ({figure(each['shortfall'])} of {figure(each['demand'])})"
            for each in scenario["commodities"]
        ]
        full = [f"{each['edge']} (capacity {figure(each['capacity'])})" for each in scenario["bottlenecks"]]
        nodes, supplies = (
            [f"{each['id']} (capacity {figure(each['capacity'])})" for each in scenario.get(key, ())]
            for key in ("full_nodes", "short_supplies")
        )
        found = {
            "Commodities short, for example": short,
            "Full edges": full,
            "Full nodes": nodes,
            "Supplies used up": supplies,
        }
        for label, items in found.items():
            if items:
                console.print(f"  {label}: {ids_text(items, _MAX_ROWS)}")
        for gap in scenario["missing_connections"][:_MAX_ROWS]:
            line = plain(f"  No route for {gap['commodity']} from {gap['origin']} to {gap['destination']}")
            unusable = gap["unusable_edges"]
            console.print(f"{line}; unusable edges: {ids_text(unusable, _MAX_ROWS)}" if unusable else line)
    if len(scenarios) > _MAX_ROWS:
        console.print(f"\n{len(scenarios) - _MAX_ROWS:,} more scenarios fall short; --json lists them all.")


def ids_text(ids: Sequence[str], most: int = _MAX_IDS) -> str:
    rest = f" and {len(ids) - most:,} more (see --json)" if len(ids) > most else ""
    return plain(", ".join(ids[:most])) + rest


def _console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)
