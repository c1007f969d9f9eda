"""The bundled examples. All are synthetic."""

import json
from pathlib import Path
from typing import Any

from solver.formats.errors import InputError, shown

# In a checkout this is a link to the top-level folder, which so is installed without claiming that name.
EXAMPLES = Path(__file__).with_name("bundled")
SUBJECTS = {
    "distribution": "Which warehouses to open in France, and how large, within a budget",
    "backbone": "Which fibre routes in Iberia, with how many modules, survive any one cut",
    "freight": "Which freight links to build between European cities",
    "bakery": "Three places and three roads, to read at a glance",
}


def example_document(name: str = "freight") -> dict[str, Any]:
    if name not in SUBJECTS:
        raise InputError(f"there is no example {shown(name)}; the examples are {', '.join(SUBJECTS)}")
    document: dict[str, Any] = json.loads((EXAMPLES / f"{name}.json").read_bytes())
    return document
