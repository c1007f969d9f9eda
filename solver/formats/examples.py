"""The bundled examples, which are installed beside the packages."""

import json
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).parents[2] / "examples"


def example_document(name: str = "freight") -> dict[str, Any]:
    """`freight`, a synthetic network between European cities, or the tiny `bakery`."""
    document: dict[str, Any] = json.loads((EXAMPLES / f"{name}.json").read_bytes())
    return document
