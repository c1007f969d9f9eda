"""Writing files so that nothing is lost: never over an input, and whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from solver.formats.errors import InputError

TEXT_TABLES = (".csv", ".tsv", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")


def save(path: Path, content: bytes) -> None:
    save_all({path: content})


def save_all(contents: Mapping[Path, bytes]) -> None:
    """Write each file beside its place, and move them there only once all are on the disk."""
    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
                path.write_bytes(content)
                continue
            target = Path(os.path.realpath(path))
            drafts[target] = target.with_name(f".hedgenet-{secrets.token_hex(8)}")
            _write_draft(drafts[target], target, content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        for draft in drafts.values():
            if draft.exists():
                draft.unlink()


def _write_draft(draft: Path, target: Path, content: bytes) -> None:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    with draft.open("xb") as file:
        if target.exists():
            shutil.copymode(target, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def check_apart(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Refuse an output that would replace an input, or add a table to a folder that is one."""
    sources = list(inputs)
    for output in outputs:
        for source in sources:
            if _would_change(output, source):
                raise InputError(f"{output}: writing it would change the input {source}; name another place")


def _would_change(output: Path, source: Path) -> bool:
    is_table = output.suffix.lower() in TEXT_TABLES + WORKBOOKS
    if is_table and _identity(Path(os.path.realpath(output)).parent) == _identity(source):
        return True
    written = [output, *_files_in(output, TEXT_TABLES)]
    read = [source, *_files_in(source, TEXT_TABLES + WORKBOOKS)]
    return not set(map(_identity, read)).isdisjoint(filter(None, map(_identity, written)))


def _files_in(path: Path, suffixes: tuple[str, ...]) -> list[Path]:
    return [each for each in path.iterdir() if each.suffix.lower() in suffixes] if path.is_dir() else []


def _identity(path: Path) -> tuple[int, int] | None:
    """The same through links, and on a disk that ignores case."""
    try:
        found = path.stat()
    except OSError:
        return None
    return found.st_dev, found.st_ino
