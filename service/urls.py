"""Server URLs as operators write them."""

import re
from urllib.parse import quote

# The credentials end at the first @ after which a host, a path and a query follow.
_CREDENTIALS = re.compile(r"([\w+]+://)(?!/)(.*?)(@[^@/?]*(?:/[^@?]*)?(?:\?\w+=.*)?)", re.DOTALL)
_NO_CREDENTIALS = re.compile(r"[\w+]+://[^@/?:]*(?::\d+)?(?:/[^@?]*)?\?\w+=.*", re.DOTALL)


def escape_credentials(url: str) -> str:
    """Escape a password's `@`, `/` and the like. A parser takes what follows for the host, and prints it."""
    found = None if _NO_CREDENTIALS.fullmatch(url) else _CREDENTIALS.fullmatch(url)
    return f"{found[1]}{quote(found[2], safe='%:')}{found[3]}" if found else url
