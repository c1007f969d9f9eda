"""A checked instance, from a file or from data in memory."""

import json
import sys
import traceback
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from hedgenet.frames import as_csv, as_frames, is_frame
from hedgenet.notebook import network_html, network_line
from hedgenet.parts import document_of
from solver.formats.document import Document, Loaded, load_input
from solver.formats.examples import example_document
from solver.formats.files import Hints, read_instance, read_upload
from solver.formats.instance_tables import instance_tables
from solver.formats.saving import check_apart
from solver.formats.writing import write_instance

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

AnyPath = str | PathLike[str]


class InputWarning(UserWarning):
    """Something in an instance is valid, but may not be what was meant."""


class Network(Mapping[str, Any]):
    """An instance. It reads like its JSON document, so a `Client` can submit it.

    `source` is such a document or a networkx graph. The keywords are a document's keys, and replace the
    source's. Each list may be a data frame, a list of records, or a dict of records by id. There are also
    `modules` (rows that name their `edge` or `node`), `history` and `cost_per_km`.
    """

    _files: Sequence[Path] = ()  # that it was read from

    def __init__(self, source: Any = None, /, *, graph: Any = None, **parts: Any) -> None:
        notes: list[str] = []
        document = document_of(source if graph is None else graph, parts, notes)
        if parts.get("cost_per_km") is None or document.get("edges"):
            loaded = load_input(document)
        else:
            hints = Hints(settings={"cost_per_km": str(parts["cost_per_km"])})
            loaded = read_upload({"network.json": json.dumps(document).encode()}, hints=hints)
        self._hold(loaded, notes)

    @classmethod
    def of(cls, loaded: Loaded, files: Sequence[Path] = ()) -> Self:
        network = cls.__new__(cls)
        network._hold(loaded)
        network._files = [file.absolute() for file in files]
        return network

    def _hold(self, loaded: Loaded, notes: Sequence[str] = ()) -> None:
        self.instance, self.document = loaded.instance, loaded.document
        self.warnings = (*notes, *loaded.warnings)
        for warning in self.warnings:
            warnings.warn(warning, InputWarning, stacklevel=_frames_to_caller())

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """As in a workbook. They are copies: to change the network, make another."""
        return as_frames(instance_tables(self.document))

    def write(self, path: AnyPath) -> None:
        """As .json, .xlsx, .zip or .dow, or with no extension as a folder of CSV files."""
        write_instance(self.document, Path(path))

    def _export_path(self, path: AnyPath) -> Path:
        """Refuses one at which a result would replace this network's own files."""
        check_apart([Path(path)], self._files)
        return Path(path)

    def plot(self) -> "Figure":
        from hedgenet.plots import network_map

        return network_map(self.document)

    def __getitem__(self, key: str) -> Any:
        return self.document[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.document)

    def __len__(self) -> int:
        return len(self.document)

    def __repr__(self) -> str:
        return f"<Network {self.instance.name!r}: {network_line(self.instance)}>"

    def _repr_html_(self) -> str:
        return network_html(self.instance, self.warnings)


def read(
    source: AnyPath | Mapping[str, Any],
    *,
    scenario_file: AnyPath | None = None,
    encoding: str | None = None,
    map: Mapping[str, str] | None = None,
    ignore: Sequence[str] = (),
    **settings: Any,
) -> Network:
    """Read a file or folder in any format, a document, or data frames by name like a workbook's sheets.

    `map`, `ignore` and settings such as `cost_per_km` mean what their flags do.
    """
    if (
        isinstance(source, Mapping)
        and "commodities" in source
        and not any(is_frame(each) for each in source.values())
    ):
        return Network(source, **settings)
    hints = Hints(
        map=[f"{name}={meaning}" for name, meaning in (map or {}).items()],
        ignore=[ignore] if isinstance(ignore, str) else ignore,
        settings={name: _setting(value) for name, value in settings.items() if value is not None},
    )
    if isinstance(source, Mapping):
        sheets = {f"{name}.csv": as_csv(part, name) for name, part in source.items()}
        exact = Hints(hints.map, hints.ignore, {"decimal": "point", **hints.settings})
        return Network.of(read_upload(sheets, hints=exact))
    scenarios = None if scenario_file is None else Path(scenario_file)
    loaded = read_instance(Path(source), scenario_file=scenarios, encoding=encoding, hints=hints)
    return Network.of(loaded, [Path(source), *filter(None, [scenarios])])


def example(name: str = "distribution") -> Network:
    """A bundled, synthetic instance: `distribution`, `backbone`, `freight` or `bakery`."""
    return Network(example_document(name))


def as_network(given: Network | Document | AnyPath) -> Network:
    if isinstance(given, str | PathLike):
        return read(given)
    return given if isinstance(given, Network) else Network(given)


def _frames_to_caller() -> int:
    """So that a warning points at the user's line."""
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return next(
        (depth for depth, file in enumerate(files, 1) if Path(file).parent != Path(__file__).parent), 1
    )


def _setting(value: Any) -> str:
    return ", ".join(str(each) for each in value) if isinstance(value, list | tuple) else str(value)
