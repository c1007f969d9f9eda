"""Names for an instance's content and for its network. Both are stored, so neither may ever change."""

import hashlib
import json
from typing import Any

from solver.arrays import Ints
from solver.instance import Instance


def network_id(instance: Instance) -> str:
    """32 hex digits that depend on `directed` and on the ids and ends of edges and commodities alone."""

    def links(ids: tuple[str, ...], first: Ints, second: Ints, ordered: bool) -> list[tuple[str, str, str]]:
        tails, heads = ([instance.node_ids[node] for node in end.tolist()] for end in (first, second))
        return sorted(
            (name, tail, head) if ordered or tail < head else (name, head, tail)
            for name, tail, head in zip(ids, tails, heads, strict=True)
        )

    edges = links(instance.edge_ids, instance.source, instance.target, instance.directed)
    commodities = links(instance.commodity_ids, instance.origin, instance.destination, ordered=True)
    return hashlib.sha256(_canonical([instance.directed, edges, commodities])).hexdigest()[:32]


def content_hash(document: Any) -> str:
    """64 hex digits that ignore layout, the order of keys, and whether 7 is written 7.0."""
    # Control bytes never occur in JSON text, so they can stand in for the escapes that hide a quote.
    pieces = _canonical(document).replace(b"\\\\", b"\1").replace(b'\\"', b"\2").split(b'"')
    structure, strings = b'"'.join(pieces[::2]), b'"'.join(pieces[1::2])
    for end in (b",", b"]", b"}"):
        structure = structure.replace(b".0" + end, end)
    digest = hashlib.sha256(structure)
    digest.update(b"\0" + strings)
    return digest.hexdigest()


def _canonical(value: Any) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), check_circular=False).encode()
