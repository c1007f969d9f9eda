"""`hedgenet submit`"""

from dataclasses import asdict
from pathlib import Path

import click

from service.cli.display import print_json, print_summary
from service.cli.flags import export_flag, instance_file, json_flag, solve_options
from service.cli.remote import follow, with_client
from service.cli.terminal import maybe_unread, plain
from service.client import Client
from solver.formats.document import Loaded
from solver.formats.export import check_export, export_solution, is_report
from solver.formats.saving import save
from solver.model.options import Options


@click.command("submit")
@solve_options
@instance_file
@with_client
@click.option("--tag", "tags", multiple=True, help="A label to find the run by; may be repeated.")
@click.option("--webhook-url", help="Gets a signed POST when the run ends.")
@export_flag
@json_flag
def command(
    client: Client,
    loaded: Loaded,
    options: Options,
    tags: tuple[str, ...],
    webhook_url: str | None,
    exports: tuple[Path, ...],
    as_json: bool,
) -> None:
    """Solve the instance in FILE through a service. Ctrl-C cancels the run and shows its best design."""
    for path in exports:
        check_export(path, loaded.document)
    run = client.submit(loaded.document, **asdict(options), tags=tags, webhook_url=webhook_url)
    click.echo(f"Run {plain(run.id)}", err=True)
    run = follow(client, run)
    if run.error:
        kept = " Its best design is kept on the service." if run.objective is not None else ""
        raise click.ClickException(plain(f"the run failed. {run.error['detail']}{kept}"))
    solution = client.solution(run.id)
    with maybe_unread():
        (print_json if as_json else print_summary)(solution)
    has_flows = exports and solution["design"] is not None
    flows = [client.flows(run.id, name) for name in loaded.instance.scenario_ids] if has_flows else []
    for path in exports:
        if is_report(path):  # the service has priced today's network
            save(path, client.export(run.id, "html"))
        else:
            export_solution(path, solution, flows, loaded.document)
