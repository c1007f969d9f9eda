"""Names for an instance's content and for its network. Both are stored, so neither may ever change."""

import hashlib
import json
from typing import Any

import numpy as np

from solver.arrays import Ints
from solver.model.instance import Instance

Link = tuple[str, str, str]


def network_id(instance: Instance) -> str:
    """32 hex digits that depend on `directed` and on the ids and ends of edges and commodities alone.

    A product counts as its commodities' origin.
    """
    nodes = instance.node_ids

    def links(ids: tuple[str, ...], first: Ints, second: Ints, starts: tuple[str, ...]) -> list[Link]:
        ends = zip(ids, first.tolist(), second.tolist(), strict=True)
        return sorted((name, starts[tail], nodes[head]) for name, tail, head in ends if tail >= 0)

    edges = links(instance.edge_ids, instance.source, instance.target, nodes)
    if not instance.directed:
        edges = [(name, min(ends), max(ends)) for name, *ends in edges]
    parts = [
        instance.directed,
        edges,
        links(instance.commodity_ids, instance.origin, instance.destination, nodes),
    ]
    if served := links(instance.commodity_ids, instance.product, instance.destination, instance.product_ids):
        parts.append(served)
    return hashlib.sha256(_canonical(parts)).hexdigest()[:32]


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
