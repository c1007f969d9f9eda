"""Coordinates as maps give them: 52.52 N, 48°06'30"N, or both in one cell."""

import re

from solver.formats.errors import shown

_PART = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW-])? ?(?P<degrees>{_PART})(?: ?[°º](?: ?(?P<minutes>{_PART}) ?['′’]"
    rf"(?: ?(?P<seconds>{_PART}) ?(?:[\"″”]|''))?)?)? ?(?P<after>[NSEW])?"
)
_SIDES = {"x": "EW", "y": "NS"}
_POINT = re.compile(r"POINT ?\((.*)\)", re.IGNORECASE)  # well-known text, which has the longitude first
_BETWEEN = (r" ?[;/|] ?", r", ", r",", r"(?<=[\dNSEW°]) (?=[-\d]|[NSEW] ?\d)")


def degrees_in(text: str, key: str) -> float | None:
    """`key` is x or y. None for what is no angle; raises ValueError for one along the other axis."""
    if len(text) > 40 or not (found := _ANGLE.fullmatch(text)) or (found["before"] and found["after"]):
        return None
    side = found["before"] or found["after"] or ""
    if side.isalpha() and side not in _SIDES[key]:
        raise ValueError(f"{shown(text)} is no {'longitude' if key == 'x' else 'latitude'}")
    parts = [float((found[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")]
    if max(parts[1:]) >= 60:
        return None
    angle = round(parts[0] + parts[1] / 60 + parts[2] / 3600, 9)
    return -angle if side in ("S", "W", "-") else angle


def pair_in(text: str, is_longitude_first: bool) -> dict[str, str]:
    """The texts of x and y. Raises ValueError with the cause."""
    point = _POINT.fullmatch(text)
    bare = (point[1] if point else text).strip("()[] ")[:100]
    halves = next((each for between in _BETWEEN if len(each := re.split(between, bare)) == 2), None)
    if not halves or re.fullmatch(r"-?\d+,\d+", bare):  # the last is one number with a decimal comma
        raise ValueError(f"must be a latitude and a longitude, such as 52.52, 13.40, not {shown(text)}")
    sides = set(halves[0])
    is_turned = sides & set(_SIDES["x"]) or ((point or is_longitude_first) and not sides & set(_SIDES["y"]))
    return dict(zip("xy" if is_turned else "yx", halves, strict=True))
