"""`hedgenet compare`: how two saved solutions differ."""

from pathlib import Path

import click

from service.cli.answers import print_result
from service.cli.display import print_json
from service.cli.flags import export_flag, json_flag
from service.cli.questions import EXISTING_FILE, check_exports, read_solution
from service.cli.reading import protect_inputs
from service.cli.terminal import maybe_unread
from solver.analysis.compare import compare
from solver.analysis.tables import export_result


@click.command("compare")
@click.argument("before", type=EXISTING_FILE)
@click.argument("after", type=EXISTING_FILE)
@export_flag
@json_flag
def command(before: Path, after: Path, exports: tuple[Path, ...], as_json: bool) -> None:
    """Show what is added and dropped from BEFORE to AFTER, and the change in each scenario.

    Each is JSON that solve, submit, evaluate or what-if wrote, with --json or --export.
    """
    protect_inputs()
    check_exports(exports, None)
    result = compare(read_solution(before), read_solution(after))
    with maybe_unread():
        (print_json if as_json else print_result)(result)
    for path in exports:
        export_result(path, result, [], {})
