"""An instance document to a file, in the format that its extension names."""

from pathlib import Path

from solver.formats.document import Document, load_document
from solver.formats.dow_writer import write_dow
from solver.formats.errors import InputError
from solver.formats.instance_tables import instance_tables
from solver.formats.json_text import write_json
from solver.formats.saving import save
from solver.formats.table import table_suffix, write_tables


def write_instance(document: Document, path: Path) -> None:
    """Write a valid document as .json, .dow, .xlsx or .zip, or with no extension as a folder of CSV files."""
    if path.suffix.lower() == ".json":
        save(path, write_json(document))
    elif path.suffix.lower() == ".dow":
        write_dow(load_document(document), path)
    else:
        check_holds_tables(path)
        write_tables(instance_tables(document), path)


def check_holds_tables(path: Path) -> None:
    if table_suffix(path) == ".csv":
        raise InputError(f"{path}: an instance takes several CSV files; name a folder or a .zip file")
