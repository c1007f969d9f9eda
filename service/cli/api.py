"""`hedgenet api`"""

import signal

import click

from service.api.server import serve_api
from service.cli.deployment import address_options, checked_address, with_settings
from service.processes import end_with_parent
from service.settings import Settings


@click.command("api")
@address_options
@with_settings
def command(settings: Settings, host: str, port: int) -> None:
    """Run the API alone. Settings come from HEDGENET_* variables."""
    end_with_parent(signal.SIGTERM)
    host, port = checked_address(settings, host, port)
    serve_api(settings, f"{host}:{port}")
