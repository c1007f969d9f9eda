"""Faults in a document that was put together from lines or cells, told by where those stand."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from solver.formats.errors import Fault, InputError

Steps = list[str]  # of a JSON Pointer


@contextmanager
def placed(place_of: Callable[[Steps], str]) -> Iterator[None]:
    """Turn the pointer of each fault raised inside into the place that `place_of` gives it."""
    try:
        yield
    except InputError as error:
        raise type(error)(_moved(fault, place_of) for fault in error.faults) from None


def in_file(name: str) -> Callable[[Steps], str]:
    return lambda steps: name


def steps_of(pointer: str) -> Steps:
    return [step.replace("~1", "/").replace("~0", "~") for step in pointer.split("/")[1:]]


def _moved(fault: Fault, place_of: Callable[[Steps], str]) -> Fault:
    place = place_of(steps_of(fault.pointer))
    return Fault("", f"{place}: {fault.detail}" if place else fault.detail)
