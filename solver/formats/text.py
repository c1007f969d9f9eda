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
_SAMPLE_BYTES = 2**20
_NOT_WESTERN = re.compile(r"[À-ÿ]{4}|[^\W\d][£¥³¹¼½¾¯¿±¶][^\W\d]|^[£¥¯][^\W\d]|[a-zß-ÿ][ŒŽŸ]|[ðþ]")


def decode(data: bytes, warnings: list[str], encoding: str | None = None) -> str:
    """Unicode is recognised; a code page is `encoding`, or else a guess that a warning spells out."""
    marked = _marked_encoding(data)
    try:
        return data.decode(marked or encoding or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise UnreadableError(f"{shown(encoding)} is not a known text encoding") from None
    except UnicodeError as error:
        offset = getattr(error, "start", 0)
    line = data.count(b"\n", 0, offset) + 1
    words = _foreign_words(data[max(0, offset - 100) : offset + _SAMPLE_BYTES])
    is_mixed = not data[:offset].isascii() and _is_utf8_text(data[: max(0, offset - 4)])
    page = None if marked or encoding or is_mixed or b"\0" in data else _guess_code_page(words)
    try:
        if page:
            text = data.decode(page)
            sample = shown(" ".join(word.decode(page, "replace") for word in words[:4]))
            warnings.append(f"The text is not UTF-8 and was read as {page}, which gives {sample}.")
            return text
    except UnicodeError:
        pass
    raise UnreadableError(f"line {line} is not valid {marked or encoding or 'utf-8'} text; save it as UTF-8")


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


def _is_utf8_text(data: bytes) -> bool:
    """Whether bytes hold enough multi-byte characters to rule out a code page."""
    return len(data) - len(data.decode(errors="ignore")) >= 3


def _foreign_words(data: bytes) -> list[bytes]:
    return list(dict.fromkeys(word for word in _WORD.findall(data) if not word.isascii()))[:500]


def _guess_code_page(words: list[bytes]) -> str | None:
    # A few place names are too little for statistics, so the commonest page wins if it reads well.
    western = [word.decode("cp1252", "replace") for word in words]
    if not any("\ufffd" in word or _NOT_WESTERN.search(word) for word in western):
        return "cp1252"
    import charset_normalizer

    sample = b" ".join(words)
    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else None
