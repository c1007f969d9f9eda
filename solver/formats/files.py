"""Instances from files, on disk or uploaded. The extension tells the format."""

from collections.abc import Mapping
from pathlib import Path, PurePath

from solver.formats.document import Loaded, load_json
from solver.formats.dow import TextFile, load_dow
from solver.formats.errors import UnreadableError, listed
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.text import decode


def read_instance(
    path: Path | str,
    limits: Limits = DEFAULT_LIMITS,
    scenario_file: Path | str | None = None,
    encoding: str | None = None,
) -> Loaded:
    paths = [Path(each) for each in (path, scenario_file) if each]
    limits.check_bytes(sum(each.stat().st_size for each in paths))
    return read_upload({each.name: each.read_bytes() for each in paths}, limits, encoding)


def read_upload(
    files: Mapping[str, bytes], limits: Limits = DEFAULT_LIMITS, encoding: str | None = None
) -> Loaded:
    limits.check_bytes(sum(map(len, files.values())))
    names = sorted(files, key=lambda name: PurePath(name).suffix.lower() != ".dow")
    suffix = PurePath(names[0]).suffix.lower() if names else ""
    if suffix == ".dow" and len(names) <= 2:
        warnings: list[str] = []
        network, *rest = (TextFile(name, decode(files[name], warnings, encoding)) for name in names)
        return load_dow(network, limits, *rest).after(warnings)
    if suffix == ".json" and len(names) == 1:
        return load_json(files[names[0]], limits, encoding)
    raise UnreadableError(f"cannot tell the format of {listed(names)}")
