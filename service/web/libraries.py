"""The JavaScript libraries, read from the Python packages that ship them."""

import gzip
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

FILES = {
    "plotly.min.js": ("plotly", "package_data"),
    "swagger-ui-bundle.js": ("flask_swagger_ui", "dist"),
    "swagger-ui.css": ("flask_swagger_ui", "dist"),
}


def content(name: str) -> bytes:
    package, folder = FILES[name]
    spec = find_spec(package)  # finds it without the cost of importing it
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"the web page needs the package {package}")
    return (Path(spec.origin).parent / folder / name).read_bytes()


@cache
def gzipped(name: str) -> bytes:
    return gzip.compress(content(name), compresslevel=5, mtime=0)


@cache
def plotly_style_ids() -> list[str]:
    """Plotly adds inline styles for its maps, which we neither use nor allow, unless these ids are taken."""
    found = re.findall(rb'getElementById\("([0-9a-f]{64})"\)', content("plotly.min.js"))
    return [each.decode() for each in found]
