"""What the commands for the planner's questions share: their flags, and seeing one through."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from service.cli.answers import print_result
from service.cli.display import LOADING, ProgressBar, print_json
from service.cli.flags import Command, IdList, option_flags
from service.cli.saved import read_json as read_json
from service.cli.saved import read_solution as read_solution
from service.cli.solve import stop_on_interrupt
from solver.analysis.requests import PRICING_TIME_LIMIT
from solver.analysis.results import Document
from solver.analysis.tables import export_result
from solver.formats.document import Loaded
from solver.formats.errors import InputError
from solver.formats.export import check_export
from solver.model.options import PRICING_OPTIONS, START_PARTS

if TYPE_CHECKING:
    from solver.analysis.inquiry import Answer, Inquiry

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def design_flags(text: str, required: bool = False) -> Callable[[Command], Command]:
    """Add --design and --design-from; the command gets `design`, which is None if neither is given."""

    def add(command: Command) -> Command:
        @click.option("--design", type=IdList(), help=f"{text} Required edges are added.")
        @click.option("--design-from", type=EXISTING_FILE, help="The same, from a solution saved as JSON.")
        @wraps(command)
        def with_design(design: Sequence[str] | None, design_from: Path | None, **arguments: Any) -> Any:
            if design_from and design is not None:
                raise click.UsageError("give --design or --design-from, not both")
            if design_from:
                design = read_solution(design_from, ("design",))["design"]
            if required and design is None:
                raise click.UsageError("give the edges with --design or --design-from")
            return command(design=design, **arguments)

        return with_design

    return add


pricing_options = option_flags(PRICING_OPTIONS, time_limit=PRICING_TIME_LIMIT)


def check_exports(exports: Sequence[Path], instance: Document | None) -> None:
    """`instance` is None for a result with no single design."""
    for path in exports:
        if instance is None and path.suffix.lower() == ".geojson":
            raise InputError(f"{path}: this result has no single design to put on a map")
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

        warm_up()
        with stop_on_interrupt() as should_stop:
            yield lambda instance, options: Inquiry(
                instance, options, on_result=show, should_stop=should_stop
            )


def deliver(answer: "Answer", loaded: Loaded, exports: Sequence[Path], as_json: bool) -> None:
    result = answer.result
    if as_json:
        print_json(result["solution"] if result["kind"] == "evaluate" else result)
    else:
        print_result(result)
    flows = answer.solution.flow_documents(loaded.instance) if exports and answer.solution else []
    for path in exports:
        export_result(path, result, flows, loaded.document)


def without_option(command: click.Command, name: str) -> None:
    """Take away the flag of a solve option that the command sets itself; a design's parts go together."""
    names = (*START_PARTS, "start_from") if name == "start_design" else (name,)
    command.params = [param for param in command.params if param.name not in names]
