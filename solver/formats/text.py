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
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_HIGH_BITS = bytes(byte >> 7 for byte in range(256))
_SAMPLE_BYTES = 2**20
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][£¥³¹¼½¾¯¿±¶][^\W\d]|^[£¥¯][^\W\d]|[a-zß-ÿ][ŒŽŸ]|[ðþ]")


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
            f"line {line} is not valid {marked or 'utf-8'} text; save it as UTF-8"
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
    # A few place names are too little for statistics, so the commonest page wins if it reads well.
    western = [word.decode("cp1252", "replace") for word in words]
    if not any("\ufffd" in word or _NOT_WESTERN.search(word) for word in western):
        return "cp1252"
    import charset_normalizer

    sample = b" ".join(words)
    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
