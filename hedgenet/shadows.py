"""Our packages have common names, and Python looks in the user's folder first. Importing this checks that."""

import sys
from importlib.util import find_spec
from pathlib import Path

_A_FILE_OF = {"solver": "formats/identity.py", "service": "client/questions.py"}  # tells ours from another


def _in_place_of(package: str) -> str | None:
    """The file or folder that an import finds instead of ours."""
    module = sys.modules.get(package)
    spec = getattr(module, "__spec__", None) if module else find_spec(package)
    if spec is None:
        return getattr(module, "__file__", None)
    folders = list(spec.submodule_search_locations or ())
    if any((Path(folder) / _A_FILE_OF[package]).exists() for folder in folders):
        return None
    return folders[0] if folders else spec.origin


def _check() -> None:
    is_command = sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in ("hedgenet", "-mhedgenet")
    if is_command and any(Path(name).exists() for name in ("solver.py", "service.py", "worker.py")):
        sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != Path.cwd()]
    for package in _A_FILE_OF:
        if other := _in_place_of(package):
            cause = f"{other} hides Hedgenet's own package `{package}`. Rename it, and start Python anew."
            raise ImportError(cause, name=package, path=other)


_check()
