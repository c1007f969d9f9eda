"""The `hedgenet` command."""

import errno
from importlib import import_module
from typing import Any

import click

from service.cli.terminal import plain
from solver.formats.errors import InputError
from solver.model.options import OptionError

# Subcommand NAME is the click command `command` in service/cli/NAME.py, imported only when run.
SUBCOMMANDS = {
    "solve": "Solve an instance here, without a service.",
    "submit": "Solve an instance through a service.",
    "evaluate": "Price a given design in every scenario.",
    "explain": "Show what each part of a design is worth.",
    "regret": "Measure a design against each scenario's own best.",
    "frontier": "Show what less risk costs, or what a rule's limit does.",
    "what-if": "Change an instance, and solve it again.",
    "stress": "Price a design on fresh draws of the forecast.",
    "compare": "Show how two solutions differ.",
    "example": "Write a bundled example.",
    "generate": "Make a synthetic instance of one of the paper's classes.",
    "convert": "Turn an instance into another file format.",
    "serve": "Run migrations, the API and a worker in one command.",
    "api": "Run the API alone.",
    "worker": "Run a worker alone.",
    "migrate": "Bring the database schema up to date.",
    "keys": "Add, list and revoke the keys of teams.",
    "backup": "Copy all that the service stores into one file.",
    "restore": "Put a backup into the database.",
    "prune": "Delete old runs and instances, and keep the networks' memory.",
}


class _Hedgenet(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in SUBCOMMANDS:
            return None
        command: click.Command = import_module(f"service.cli.{cmd_name.replace('-', '_')}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(SUBCOMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise click.ClickException(_fault_list(error)) from None
        except OptionError as error:
            causes = (f"--{name.replace('_', '-')} {cause}" for name, cause in error.faults.items())
            raise click.UsageError("\n".join(map(plain, causes))) from None
        except MemoryError:
            raise click.ClickException("this machine has too little memory for the instance") from None
        except OSError as error:
            if error.errno == errno.EPIPE:  # click ends quietly when a pipe's reader has gone
                raise
            place = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(plain(f"{place}{error.strerror or error}")) from None


def _fault_list(error: InputError) -> str:
    lines = [plain(str(fault)) for fault in error.faults]
    return lines[0] if len(lines) == 1 else "\n  ".join(["the input has these faults:", *lines])


@click.group(
    cls=_Hedgenet, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="hedgenet")
def main() -> None:
    """Which links should we build, when we don't yet know demand or costs?"""
