"""Country outlines around a network whose coordinates are longitudes and latitudes."""

import gzip
import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats

_ATLAS = Path(__file__).with_name("countries-50m.json.gz")
_MOST_PROBES = 100
_LEAST_SHARE_ASHORE = 0.8
_COAST_DEGREES = 0.5  # ports and small islands may miss the outlines by this much
_LEAST_SPAN = 2.0
_STEPS_ACROSS = 900  # finer than any screen or printer shows the whole network


def land_under(layout: Mapping[str, Any], margin: float) -> list[Floats] | None:
    """Rings of [longitude, latitude] that reach `margin` times the nodes' span beyond them.

    None unless the nodes are on Earth. Plain x and y often fit the range of degrees, but fall in the sea.
    """
    places = np.array([[node["x"], node["y"]] for node in layout["nodes"]])
    if layout["automatic"] or (np.abs(places) > (180, 90)).any():
        return None
    probes = places[:: -(-len(places) // _MOST_PROBES)]
    if np.mean([_is_ashore(place) for place in probes]) < _LEAST_SHARE_ASHORE:
        return None
    span = max(np.ptp(places, axis=0).max(), _LEAST_SPAN)
    low = np.maximum(places.min(axis=0) - margin * span, (-200, -90))
    high = np.minimum(places.max(axis=0) + margin * span, (200, 90))
    cut = (_thinned(np.clip(ring, low, high), span / _STEPS_ACROSS) for ring in _rings_within(low, high))
    return [ring for ring in cut if len(ring) > 3]


def east_west_scale(places: Floats) -> float:
    """Degrees of longitude are shorter than those of latitude, away from the equator."""
    return max(float(np.cos(np.radians(places[:, 1].mean()))), 0.4)


def _is_ashore(place: Floats) -> bool:
    crossings = 0
    for ring in _rings_within(place - _COAST_DEGREES, place + _COAST_DEGREES):
        x, y = (ring - place).T
        if np.hypot(x, y).min() < _COAST_DEGREES:
            return True
        at = np.flatnonzero((y[:-1] > 0) != (y[1:] > 0))
        crossings += int((x[at] - y[at] * (x[at + 1] - x[at]) / (y[at + 1] - y[at]) > 0).sum())
    return crossings % 2 == 1


def _thinned(ring: Floats, step: float) -> Floats:
    """Without the points that share a cell with the one before, or lie along the window's edge."""
    cells = np.round(ring / step)
    ring = ring[np.r_[True, np.diff(cells, axis=0).any(axis=1)]]
    is_flat: Bools = ((ring == np.roll(ring, 1, axis=0)) & (ring == np.roll(ring, -1, axis=0))).any(axis=1)
    return ring[~is_flat].round(3)


def _rings_within(low: Floats, high: Floats) -> list[Floats]:
    rings, boxes = _world()
    meets = ((boxes[:, 0] <= high) & (boxes[:, 1] >= low)).all(axis=1)
    return [rings[at] for at in np.flatnonzero(meets)]


@cache
def _world() -> tuple[list[Floats], Floats]:
    """Every ring of the TopoJSON file, and its [corner, axis] box."""
    atlas = json.loads(gzip.decompress(_ATLAS.read_bytes()))
    scale, shift = atlas["transform"]["scale"], atlas["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in atlas["arcs"]]
    rings = []
    for country in atlas["objects"]["countries"]["geometries"]:
        if country["properties"]["name"] == "Antarctica":  # its ring goes round the pole
            continue
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            for parts in polygon:
                ring = np.vstack([arcs[part] if part >= 0 else arcs[~part][::-1] for part in parts])
                ring[:, 0] = np.unwrap(ring[:, 0], period=360)
                rings.append(ring)
                if np.abs(ring[:, 0]).max() > 180:  # it crosses the date line, so it shows on both sides
                    rings.append(ring - (360 * np.sign(ring[:, 0].mean()), 0))
    return rings, np.array([[ring.min(axis=0), ring.max(axis=0)] for ring in rings])
