"""Bytes to text, in whichever encoding an editor or a spreadsheet saved them."""

import codecs
import re

from solver.formats.errors import UnreadableError, shown

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
_ALPHABET_PAGES = (*_LATIN_PAGES, "cp1251", "cp1253")  # commonest first
_OTHER_PAGES = ("cp1255", "cp1256", "cp1258", "cp874", "cp932", "cp936", "cp949", "cp950")
_TELLING_BYTES = 60
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_HIGH_BITS = bytes(byte >> 7 for byte in range(256))
_SAMPLE_BYTES = 2**20
_SIGNS = re.compile("[€£¥°²³§©®·×–—‘’“”„«»…\xa0]")
_LONG_FOREIGN_RUN = re.compile(r"[^\0-\x7f]{4}|^[^\0-\x7f]{3}$")
_NOT_WESTERN = re.compile(r"[^\W\d][£¥³][^\W\d]|^[£¥][^\W\d]|[a-zß-ÿ][ŒŽŸ]|ƒ|ø[áíì]|ì\w")


def decode(data: bytes, warnings: list[str], encoding: str | None = None) -> str:
    """Unicode is recognised; a code page is `encoding`, or else a guess that a warning spells out."""
    marked = _marked_encoding(data)
    if not marked and _is_code_page(data):
        marked = encoding or shared_code_page([data], warnings)
    try:
        return data.decode(marked or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise UnreadableError(f"{shown(encoding)} is not a known text encoding") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise UnreadableError(
            f"line {line} is not valid {marked or 'utf-8'} text; save it as UTF-8, or give its --encoding"
        ) from None


def shared_code_page(files: list[bytes], warnings: list[str]) -> str | None:
    """The likeliest code page of those files that are not Unicode."""
    samples = (_foreign_words(data) for data in files if not _marked_encoding(data) and _is_code_page(data))
    words = list(dict.fromkeys(word for sample in samples for word in sample))
    page = _guess_code_page(words) if words else None
    if page:
        telling = shown(" ".join(word.decode(page, "replace") for word in words[:6]))
        warnings.append(f"The text is not UTF-8 and was read as {page}, which gives {telling}.")
    return page


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, wide encodings show by the zero bytes of their ASCII characters.
    head = data[:400]
    for zeros, other, encoding in (
        (head[1::2], head[::2], "utf-16-le"),
        (head[::2], head[1::2], "utf-16-be"),
    ):
        if zeros.count(0) > len(zeros) / 2 and other.count(0) < len(other) / 4:
            return encoding
    return None


def _is_code_page(data: bytes) -> bool:
    """Whether bytes are neither UTF-8, nor UTF-8 with a little damage, nor binary."""
    if data.isascii() or b"\0" in data:
        return False
    text = data.decode(errors="ignore")
    invalid = len(data) - len(text.encode())
    return invalid > len(text) - len(text.encode("ascii", "ignore"))


def _foreign_words(data: bytes) -> list[bytes]:
    start = max(0, data.translate(_HIGH_BITS).find(1) - 100)
    return [word for word in _WORD.findall(data[start : start + _SAMPLE_BYTES]) if not word.isascii()][:500]


def _guess_code_page(words: list[bytes]) -> str | None:
    # A few place names are too little for statistics alone, so a page must first make words of them.
    fitting = [page for page in _ALPHABET_PAGES if all(_reads_well(word, page) for word in words)]
    if fitting[:1] == ["cp1252"] or len(fitting) == 1:
        return fitting[0]
    sample = b" ".join(words)
    if len(sample) < _TELLING_BYTES:
        return fitting[0] if fitting else None
    import charset_normalizer

    best = charset_normalizer.from_bytes(
        sample, cp_isolation=fitting or [*_ALPHABET_PAGES, *_OTHER_PAGES]
    ).best()
    return best.encoding if best else next(iter(fitting), None)


def _reads_well(word: bytes, page: str) -> bool:
    text = word.decode(page, "replace")
    if page == "cp1252" and _NOT_WESTERN.search(text):
        return False
    parts = _SIGNS.split(text)
    if len(parts) > 3 or not all(part.isalpha() for part in parts if part):
        return False
    if page in _LATIN_PAGES:
        return not _LONG_FOREIGN_RUN.search(text)
    return all(part.isascii() or (_is_foreign(part) and _is_well_cased(part)) for part in parts)


def _is_foreign(word: str) -> bool:
    return not word.encode("ascii", "ignore")


def _is_well_cased(word: str) -> bool:
    return word.islower() or word.istitle()
