"""Text in a cell: never taken for a formula, and read back exactly as it was written.

An apostrophe in front, as in a spreadsheet, marks text that would otherwise change.
"""

import json
import re
import unicodedata

WHOLE_WITH_FRACTION = re.compile(r"(\d+)[.,]0{1,2}", re.ASCII)
ROUNDED_ID = re.compile(r"\d[.,]\d+E\+\d\d")
# As Excel, LibreOffice and Google Sheets show them, in English and in other languages.
SHEET_ERROR = re.compile(
    r"#(N/[ABD]|NV|Н/Д|GETTING_DATA|[¡¿]?[A-ZÀ-ÝА-Я/0._]{3,12}[!?])|(Err|Fehler|Erreur|Errore) ?:\d{3}"
)

_FORMULA_STARTS = tuple("=+-@＝＋－＠")
_INVISIBLE = "\u200b\ufeff"
_FRAGILE = re.compile(rf"^\s|\s$|[\0-\x1f\x7f\ufffe\uffff{_INVISIBLE}]|_x[0-9A-Fa-f]{{4}}_|^<r>|^'\"")
_PADDING = re.compile(rf"^[\s{_INVISIBLE}]+")


def escape(text: str, formulas: bool = True) -> str:
    """`formulas` is false for a workbook, whose text cells are never evaluated."""
    if _FRAGILE.search(text) or not unicodedata.is_normalized("NFC", text):
        return "'" + json.dumps(text).replace("_x", "\\u005fx")
    is_safe_formula = not formulas and text.startswith(_FORMULA_STARTS)
    return f"'{text}" if _would_change(text) and not is_safe_formula else text


def unescape(cell: str) -> str:
    if cell.startswith("'\""):
        try:
            return str(json.loads(cell[1:]))
        except ValueError:
            return cell
    # Any other apostrophe is part of the name, as in 's-Hertogenbosch.
    return cell[1:] if cell.startswith("'") and _would_change(cell[1:]) else cell


def trim(cell: str) -> str:
    """A cell without padding, and with its accents in one form, since both look the same."""
    if cell.isascii():
        return cell.strip()
    return unicodedata.normalize("NFC", _PADDING.sub("", _PADDING.sub("", cell)[::-1])[::-1])


def _would_change(text: str) -> bool:
    bare = text.lstrip("'")
    patterns = (WHOLE_WITH_FRACTION, ROUNDED_ID, SHEET_ERROR)
    return bare.startswith(_FORMULA_STARTS) or any(pattern.fullmatch(bare) for pattern in patterns)
