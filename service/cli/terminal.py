"""Users' text on a terminal, where it must stay text."""

import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import click

# Control characters, and the marks that reorder a line.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def plain(text: str) -> str:
    """Text with its escape codes and line breaks spelt out."""
    return _UNSAFE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def print_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {plain(warning)}", err=True)


@contextmanager
def maybe_unread() -> Iterator[None]:
    """Around a printout that exports follow, so that these are written even if `head` has closed the pipe."""
    try:
        yield
    except (BrokenPipeError, SystemExit):  # rich exits on a broken pipe
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
