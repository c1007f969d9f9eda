"""The order in which goods pass the groups of nodes: as stated, or as edges, names or sheets show it."""

import re

from solver.formats.errors import listed, shown
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.language.words import TIER_WORDS, by_word, singular, squashed, words
from solver.formats.sheets.report import quoted

Tiers = list[list[str]]  # of groups
Links = set[tuple[str, str]]  # between groups

_STAGES = by_word({-0.3: "central national primary main", 0.3: "regional secondary", 0.4: "local city urban"})
_MOST_GROUPS = 50


def order_of_tiers(groups: list[str], last: list[str], links: Links, draft: Draft) -> Tiers | None:
    """`last` are the groups with demand. Notes a fault where the order is in doubt."""
    if "tiers" in draft.reading:
        return _stated(draft.reading["tiers"], groups, draft)
    earlier = [group for group in groups if group not in last]
    if len(earlier) == 1:
        return [earlier, last]
    if 0 < len(earlier) <= _MOST_GROUPS and (
        tiers := _by_links(earlier, links) or _by_names(earlier) or _by_sheets(earlier, groups, draft)
    ):
        return [*tiers, last]
    example = " > ".join([*earlier, " + ".join(last)] if earlier else last)[:300]
    draft.report.ask_for("tiers")
    draft.report.refuse(
        "",
        f"the order of the tiers {listed(groups, 10)} is unclear; "
        f"state it from first to last, as in --setting {quoted(f'tiers={example}')}",
    )
    return None


def _stated(text: str, groups: list[str], draft: Draft) -> Tiers | None:
    known = {singular(squashed(group)): group for group in groups}
    parts = re.split(r"-?>|→" if re.search(">|→", text) else "[,;]", text)
    tiers = [[known.get(singular(squashed(name)), name) for name in part.split("+")] for part in parts]
    if len(tiers) > 1 and sorted(group for tier in tiers for group in tier) == sorted(groups):
        return tiers
    draft.report.ask_for("tiers")
    draft.report.refuse(
        draft.setting_places["tiers",],
        f"must name each of {listed(groups, 10)} once, with > between tiers and + within one, "
        f"not {shown(text)}",
    )
    return None


def _by_links(groups: list[str], links: Links) -> Tiers | None:
    if not {start for start, _ in links}.issuperset(groups):
        return None
    tiers, rest = [], groups
    while rest:
        fed = {end for start, end in links if start in rest and start != end}
        if not (tier := [group for group in rest if group not in fed]):
            return None
        tiers.append(tier)
        rest = [group for group in rest if group in fed]
    return tiers


def _noun(group: str) -> str | None:
    return next((noun for word in reversed(words(group)) if (noun := singular(word)) in TIER_WORDS), None)


def _by_names(groups: list[str]) -> Tiers | None:
    """Groups of one noun share a tier, unless they are called central, regional or local."""
    ranked: dict[float, list[str]] = {}
    for group in groups:
        if not (noun := _noun(group)):
            return None
        rank = TIER_WORDS[noun] + sum(_STAGES.get(word, 0) for word in words(group))
        ranked.setdefault(rank, []).append(group)
    is_clear = all(len(set(map(_noun, tier))) == 1 for tier in ranked.values())
    return [ranked[rank] for rank in sorted(ranked)] if is_clear else None


def _by_sheets(earlier: list[str], groups: list[str], draft: Draft) -> Tiers | None:
    """A workbook's sheets tell the order if those with demand come last. Files have no order."""
    blocks = {row.block for node in draft.tables["nodes"] if (row := draft.rows.get(id(node)))}
    is_one_book = len({block.grid.file for block in blocks}) == 1 and len(blocks) == len(groups)
    ranks = [TIER_WORDS[noun] for noun in map(_noun, earlier) if noun]
    is_in_order = groups[: len(earlier)] == earlier and ranks == sorted(ranks)
    return [[group] for group in earlier] if is_one_book and is_in_order else None
