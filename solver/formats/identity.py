"""Names for an instance's content and for its network. Both are stored, so neither may ever change."""

import hashlib
import json
from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.model.instance import Instance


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
    text = np.frombuffer(_canonical(document).replace(b"\\\\", b"\1").replace(b'\\"', b"\2"), np.uint8)
    points = np.flatnonzero(text[:-2] == ord("."))
    points = points[(text[points + 1] == ord("0")) & np.isin(text[points + 2], list(b",]}"))]
    if len(points):
        outside_strings = points[np.searchsorted(np.flatnonzero(text == ord('"')), points) % 2 == 0]
        text = np.delete(text, np.concatenate([outside_strings, outside_strings + 1]))
    return hashlib.sha256(text.data).hexdigest()


def _canonical(value: Any) -> bytes:
    return json.dumps(value, sort_keys=True, separators=(",", ":"), check_circular=False).encode()
