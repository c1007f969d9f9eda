"""What the commands for the planner's questions share: their flags, and seeing one through."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from service.cli.answers import print_result
from service.cli.display import LOADING, ProgressBar, print_json
from service.cli.flags import Command, IdList, ModuleList, option_flags
from service.cli.saved import DESIGN_KEYS, holds_today, read_design
from service.cli.saved import read_json as read_json
from service.cli.saved import read_solution as read_solution
from service.cli.solve import stop_on_interrupt
from service.cli.terminal import maybe_unread
from solver.analysis.requests import PRICING_TIME_LIMIT, checked_design, pricing_like
from solver.analysis.results import Document, is_measured_against_today
from solver.analysis.tables import export_result
from solver.formats.document import Loaded
from solver.formats.errors import InputError
from solver.formats.export import check_export, is_report
from solver.model.design import Design, ModuleCounts
from solver.model.instance import Instance
from solver.model.options import PRICING_OPTIONS, START_PARTS
from solver.model.today import as_it_stands

if TYPE_CHECKING:
    from solver.analysis.inquiry import Answer, Inquiry

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


class NamedDesign(NamedTuple):
    design: Sequence[str] | None
    sites: Sequence[str] | None
    modules: ModuleCounts | None
    today: bool = False

    def on(self, instance: Instance) -> Design:
        allowed = as_it_stands(instance) if self.today else instance
        return checked_design(allowed, self.design, self.sites, self.modules)


def design_flags(subject: str, required: bool = False) -> Callable[[Command], Command]:
    """Add the flags that name a design; the command gets `design`, which is None if none is given."""

    def add(command: Command) -> Command:
        @click.option("--design", type=IdList(), help=f"{subject}: its edges. Required ones are added.")
        @click.option("--sites", type=IdList(), help="Its open sites. Required ones are added.")
        @click.option("--modules", type=ModuleList(), help='Its modules: {"edges": {"AB": {"100G": 2}}}.')
        @click.option("--design-from", type=EXISTING_FILE, help="All three, from a solution saved as JSON.")
        @click.option(
            "--today", is_flag=True, help="You run this network today, so it pays no closing costs."
        )
        @wraps(command)
        def with_design(design_from: Path | None, today: bool, **arguments: Any) -> Any:
            parts = {key: arguments.pop(key) for key in DESIGN_KEYS}
            named = (
                NamedDesign(**parts, today=today)
                if any(part is not None for part in parts.values())
                else None
            )
            if design_from and named:
                raise click.UsageError("give --design, --sites and --modules or --design-from, not both")
            if design_from:
                named = NamedDesign(**read_design(design_from), today=today or holds_today(design_from))
            if (required or today) and named is None:
                raise click.UsageError("name a design with --sites, --design or --design-from")
            return command(design=named, **arguments)

        return with_design

    return add


pricing_options = option_flags(PRICING_OPTIONS, time_limit=PRICING_TIME_LIMIT)


def check_exports(exports: Sequence[Path], instance: Document | None) -> None:
    """`instance` is None for a result with no single design."""
    for path in exports:
        if instance is None and (path.suffix.lower() == ".geojson" or is_report(path)):
            raise InputError(f"{path}: this result has no single design to put on a map or in a report")
        check_export(path, instance or {})


@contextmanager
def asking(time_limit: float) -> Iterator[Callable[..., "Inquiry"]]:
    """Makes inquiries that show their progress, and that Ctrl-C ends with their answer so far."""
    with ProgressBar(time_limit, LOADING) as bar:
        # Imported late, so that a bad file or flag is refused at once.
        from solver.analysis.inquiry import Inquiry
        from solver.warmup import warm_up

        steps = ""

        def show(seconds: float, result: Document | None) -> None:
            nonlocal steps
            steps = "{done:,} of {total:,} steps".format(**result["steps"]) if result else steps
            bar.say(f"{seconds:.1f} s  {steps}")

        warm_up(bar.announce)
        with stop_on_interrupt() as should_stop:
            yield lambda instance, options: Inquiry(
                instance, options, on_result=show, should_stop=should_stop
            )


def deliver(answer: "Answer", loaded: Loaded, exports: Sequence[Path], as_json: bool) -> None:
    result = answer.result
    with maybe_unread():
        if as_json:
            print_json(result["solution"] if result["kind"] == "evaluate" else result)
        else:
            print_result(result)
    flows = answer.solution.flow_documents(loaded.instance) if exports and answer.solution else []
    for path in sorted(exports, key=is_report):  # the rest is safe before a report's further work
        today = _todays_network(loaded, answer) if is_report(path) else None
        export_result(path, result, flows, loaded.document, today)


def _todays_network(loaded: Loaded, answer: "Answer") -> Document | None:
    from solver.analysis.evaluate import price_today

    if not is_measured_against_today(answer.result) or answer.solution is None:
        return None
    with asking(PRICING_TIME_LIMIT) as inquiry:
        return price_today(inquiry(loaded.instance, pricing_like(answer.solution)))


def without_option(command: click.Command, name: str) -> None:
    """Take away the flag of a solve option that the command sets itself; a design's parts go together."""
    names = (*START_PARTS, "start_from") if name == "start_design" else (name,)
    command.params = [param for param in command.params if param.name not in names]
