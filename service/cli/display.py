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
from solver.analysis.results import amount, counted, proven_gap

Document = Mapping[str, Any]

LOADING = "Loading the solver (the first run compiles it, for a minute or two)"

_MAX_ROWS = 12
_MAX_IDS = 80
_STATUS = {
    "optimal": ("Optimal design", "bold green"),
    "feasible": ("Feasible design", "bold green"),
    "infeasible": ("Infeasible: no design can carry every scenario", "bold red"),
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

    def update(self, seconds: float | None, objective: float | None, lower_bound: float | None) -> None:
        seconds = seconds or 0.0
        text = f"{seconds:.1f} s  " + ("no design yet" if objective is None else f"best {figure(objective)}")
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


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2))


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A table with names in its first column and figures in the others."""
    table = Table(box=box.SIMPLE_HEAD, show_header=any(headers), show_edge=False, pad_edge=False)
    for position, header in enumerate(headers):
        table.add_column(Text(plain(header)), justify="right" if position else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(plain(cell)) for cell in row))
    console = _console()
    console.print()
    console.print(table)


def print_summary(solution: Document) -> None:
    console = _console()
    headline, style = _STATUS[solution["status"]]
    notes = [_STOP_REASON.get(solution.get("stop_reason") or ""), f"{solution.get('seconds') or 0:.1f} s"]
    if _proves_nothing(solution):  # a gap of 1 was asked for, or there was no time
        headline, notes = _STATUS["feasible"][0], notes[solution.get("stop_reason") == "gap" :]
    console.print(Text.assemble((headline, style), f" ({', '.join(filter(None, notes))})"))
    if solution.get("objective") is not None:
        _print_costs(solution)
        _print_scenarios(solution["scenarios"])
    elif solution["status"] == "unknown":
        console.print("A longer --time-limit may find one.")
    if (design := solution.get("design")) is not None:
        console.print(f"\nDesign, {counted(len(design), 'edge')}: {_ids(design)}")
    if solution.get("diagnosis"):
        _print_diagnosis(solution["diagnosis"], console)


def _proves_nothing(solution: Document) -> bool:
    """No cost is negative, so a bound of 0 is no news."""
    return (solution.get("gap") or 0) >= 1


def _print_costs(solution: Document) -> None:
    rows = [
        ("Fixed cost", figure(solution["fixed_cost"])),
        ("Expected routing cost", figure(solution["expected_routing_cost"])),
        (f"Risk (weight {solution['risk_weight']:g})", figure(solution["risk"])),
        ("Objective", figure(solution["objective"])),
    ]
    if _proves_nothing(solution):
        rows += [("Lower bound", "none proven")]
    elif solution.get("gap") is not None:
        rows += [("Lower bound", figure(solution["lower_bound"])), ("Gap", proven_gap(solution["gap"]))]
    print_table(("", ""), rows)


def _print_scenarios(scenarios: Sequence[Document]) -> None:
    title = "Scenario"
    if len(scenarios) > _MAX_ROWS:
        title = f"Scenario (dearest {_MAX_ROWS} of {len(scenarios):,})"
        scenarios = sorted(scenarios, key=lambda scenario: -(scenario["routing_cost"] or 0))[:_MAX_ROWS]
    rows = [
        (each["id"], f"{each['probability']:.2%}", figure(each["routing_cost"]), figure(each["unmet_demand"]))
        for each in scenarios
    ]
    width = 4 if any(scenario["unmet_demand"] for scenario in scenarios) else 3
    print_table((title, "Probability", "Routing cost", "Unmet demand")[:width], (row[:width] for row in rows))


def _print_diagnosis(diagnosis: Document, console: Console) -> None:
    console.print(f"\n{plain(diagnosis['summary'])}")
    scenarios = diagnosis["scenarios"]
    for scenario in scenarios[:_MAX_ROWS]:
        console.print(f"\nScenario {plain(scenario['id'])} falls short by {figure(scenario['shortfall'])}")
        short = [
            f"{each['commodity']} ({figure(each['shortfall'])} of {figure(each['demand'])})"
            for each in scenario["commodities"]
        ]
        full = [f"{each['edge']} (capacity {figure(each['capacity'])})" for each in scenario["bottlenecks"]]
        for label, items in (("Commodities short", short), ("Full edges", full)):
            if items:
                console.print(f"  {label}: {_ids(items, _MAX_ROWS)}")
        for gap in scenario["missing_connections"][:_MAX_ROWS]:
            line = plain(f"  No route for {gap['commodity']} from {gap['origin']} to {gap['destination']}")
            unusable = gap["unusable_edges"]
            console.print(f"{line}; unusable edges: {_ids(unusable, _MAX_ROWS)}" if unusable else line)
    if len(scenarios) > _MAX_ROWS:
        console.print(f"\n{len(scenarios) - _MAX_ROWS:,} more scenarios fall short; --json lists them all.")


def _ids(ids: Sequence[str], most: int = _MAX_IDS) -> str:
    rest = f" and {len(ids) - most:,} more (see --json)" if len(ids) > most else ""
    return plain(", ".join(ids[:most])) + rest


def _console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)
