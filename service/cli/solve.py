"""`hedgenet solve`: solve an instance in this process."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from service.cli.display import LOADING, ProgressBar, print_json, print_summary
from service.cli.flags import export_flag, instance_file, json_flag, solve_options
from service.cli.reporting import Additions
from service.cli.terminal import maybe_unread
from solver.formats.document import Loaded
from solver.formats.export import check_export, export_solution, is_report
from solver.model.options import Options, check_start_design
from solver.model.solution import Progress


@click.command("solve")
@click.option(
    "--today",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="For a report: today's network, as a saved solution. Default: whatever has a closing cost.",
)
@click.option("--stress", "samples", type=int, help="For a report: a stress test of so many fresh draws.")
@solve_options
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded,
    options: Options,
    exports: tuple[Path, ...],
    as_json: bool,
    today: Path | None,
    samples: int | None,
) -> None:
    """Find a design for the instance in FILE: .json, .dow, .xlsx, or a zip or folder of CSV files.

    Ctrl-C stops the search and reports the best design so far.
    """
    check_start_design(loaded.instance, options)
    for path in exports:
        check_export(path, loaded.document)
    additions = Additions(loaded, exports, today, samples)
    with ProgressBar(options.time_limit, LOADING) as bar:
        # Imported late, so that a bad file or flag is refused at once.
        from solver.solve import solve
        from solver.warmup import warm_up

        def show(progress: Progress) -> None:
            bar.update(progress.solution.seconds, progress.solution.objective, progress.solution.lower_bound)

        warm_up(bar.announce)
        with stop_on_interrupt() as should_stop:
            solution = solve(loaded.instance, options, on_progress=show, should_stop=should_stop)
    document = solution.to_document()
    with maybe_unread():
        (print_json if as_json else print_summary)(document)
        if not as_json and solution.design is not None and loaded.instance.survival.losses:
            click.echo("\nIt survives every listed loss. `hedgenet evaluate` shows each link's worst load.")
    flows = solution.flow_documents(loaded.instance) if exports else []
    for path in sorted(exports, key=is_report):  # the rest is safe before a report's further work
        more = additions.worked_out(solution, options) if is_report(path) else {}
        export_solution(path, document, flows, loaded.document, **more)


@contextmanager
def stop_on_interrupt() -> Iterator[Callable[[], bool]]:
    """The first Ctrl-C or SIGTERM only asks the solver to stop; a second one acts as usual."""
    asked = threading.Event()
    usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

    def restore() -> None:
        for number, handler in usual.items():
            signal.signal(number, handler)

    def ask(*_: object) -> None:
        asked.set()
        restore()

    for number in usual:
        signal.signal(number, ask)
    try:
        yield asked.is_set
    finally:
        restore()
