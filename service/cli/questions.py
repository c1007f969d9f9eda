"""What the commands for the planner's questions share: their flags, and seeing one through."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial, wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from marshmallow import EXCLUDE, ValidationError

from service.api.schemas.solutions import SolutionSchema
from service.cli.answers import print_result
from service.cli.display import LOADING, ProgressBar, print_json
from service.cli.flags import Command, IdList
from service.cli.solve import stop_on_interrupt
from solver.analysis.requests import PRICING_TIME_LIMIT
from solver.analysis.results import Document
from solver.analysis.tables import export_result
from solver.formats.document import Loaded
from solver.formats.errors import InputError
from solver.formats.export import check_export
from solver.formats.json_text import parse_json
from solver.formats.schema_faults import schema_faults
from solver.model.options import Options

if TYPE_CHECKING:
    from solver.analysis.inquiry import Answer, Inquiry

EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_COMPARED = ("objective", "fixed_cost", "expected_routing_cost", "risk", "risk_weight", "design", "scenarios")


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


def pricing_options(command: Command) -> Command:
    """Add the options that apply where nothing is searched; the command gets `options`."""

    @click.option(
        "--risk-weight", default=1.0, show_default=True, help="The weight of risk in the objective."
    )
    @click.option("--time-limit", default=PRICING_TIME_LIMIT, show_default=True, help="Seconds, at most.")
    @wraps(command)
    def with_options(risk_weight: float, time_limit: float, **arguments: Any) -> Any:
        return command(options=Options(risk_weight=risk_weight, time_limit=time_limit), **arguments)

    return with_options


def read_json(path: Path) -> Any:
    try:
        return parse_json(path.read_bytes())
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_solution(path: Path, keys: tuple[str, ...] = _COMPARED) -> Document:
    """These parts of a saved solution, or of the solution in a saved result."""
    document = read_json(path)
    if isinstance(document, dict) and "kind" in document:
        document = document.get("solution")
    if not isinstance(document, dict) or document.get("design") is None:
        raise InputError(f"{path}: holds no design; save one with `hedgenet solve FILE --export {path.name}`")
    schema = SolutionSchema(only=keys, unknown=EXCLUDE)
    try:
        solution: Document = schema.load(document)
    except ValidationError as error:
        pointer, cause = next(schema_faults(error.messages, schema))
        raise InputError(f"{path}: {pointer}: {cause}") from None
    return solution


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
    """Take away the flag of a solve option that the command sets itself."""
    command.params = [param for param in command.params if param.name != name]
    if command.callback:
        command.callback = partial(command.callback, **{name: getattr(Options, name)})
