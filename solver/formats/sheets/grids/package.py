"""The parts of an Office Open XML package, found by their relationships, whatever they are called."""

import posixpath
import zipfile
from typing import IO
from urllib.parse import unquote

from solver.formats.sheets.grids.archive import attributes, elements

CONTENT_TYPES = "[content_types].xml"


class Package:
    """Its paths are in lower case, and have no leading slash."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._members = {_normal(name): name for name in archive.namelist()}

    def open(self, path: str) -> IO[bytes]:
        return self._archive.open(self._members[path])

    def listed(self, path: str, wanted: str) -> list[dict[str, str]]:
        """The attributes of each such tag in a part, which may be absent."""
        found = elements(self.open(path)) if path in self._members else ()
        return [attributes(element) for _, tag, element in found if tag == wanted]

    def targets(self, source: str) -> dict[str, str]:
        """The parts that one refers to, by the ids of its relationships."""
        return {link["Id"]: self._resolved(source, link["Target"]) for link in self._links(source)}

    def find(self, source: str, relation: str, content_type: str, usual_name: str) -> str | None:
        """A part by its relation to `source`; else by the end of its content type; else by its usual name."""
        links = (link for link in self._links(source) if link.get("Type", "").endswith(f"/{relation}"))
        typed = (
            each["PartName"]
            for each in self.listed(CONTENT_TYPES, "Override")
            if each.get("ContentType", "").endswith(content_type)
        )
        names = (*(link["Target"] for link in links), *typed, usual_name)
        paths = (self._resolved(source, name) for name in names)
        return next((path for path in paths if path in self._members), None)

    def _links(self, source: str) -> list[dict[str, str]]:
        folder, name = posixpath.split(source)
        return self.listed(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")

    def _resolved(self, source: str, target: str) -> str:
        """Some writers give or omit the leading slash wrongly, so the other reading is tried too."""
        paths = [_normal(f"{posixpath.dirname(source)}/{target}"), _normal(target)]
        paths = paths[::-1] if target.startswith(("/", "\\")) else paths
        return next((path for path in paths if path in self._members), paths[0])


def _normal(path: str) -> str:
    return posixpath.normpath("/" + unquote(path).replace("\\", "/").lstrip("/")).lower()[1:]
