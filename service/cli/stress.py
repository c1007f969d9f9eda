"""`hedgenet stress`: price a design on fresh draws of the forecast."""

from pathlib import Path

import click

from service.cli.flags import export_flag, instance_file, json_flag, option_flags
from service.cli.questions import NamedDesign, asking, check_exports, deliver, design_flags
from solver.analysis.requests import DEFAULT_SAMPLES, PRICING_TIME_LIMIT, checked_samples
from solver.formats.document import Loaded
from solver.model.options import PRICING_OPTIONS, Options


@click.command("stress")
@click.option("--samples", default=DEFAULT_SAMPLES, show_default=True, help="How many draws.")
@design_flags("The design to test", required=True)
@option_flags((*PRICING_OPTIONS, "seed"), time_limit=PRICING_TIME_LIMIT)
@instance_file
@export_flag
@json_flag
def command(
    loaded: Loaded,
    design: NamedDesign,
    samples: int,
    options: Options,
    exports: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Price a design on fresh draws of the forecast in FILE, which it was not fitted to.

    --seed chooses the draws, and --cvar-level the tail. Ctrl-C stops it and reports the draws so far.
    """
    judged = design.on(loaded.instance)
    checked_samples(loaded.document, samples)
    check_exports(exports, loaded.document)
    with asking(options.time_limit) as inquiry:
        from solver.analysis.stress import stress

        answer = stress(inquiry(loaded.instance, options), judged, loaded.document, samples, design.today)
    deliver(answer, loaded, exports, as_json)
