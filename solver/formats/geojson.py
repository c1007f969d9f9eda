"""A design on the map, as GeoJSON (RFC 7946)."""

from collections.abc import Sequence
from typing import Any

from solver.formats.design_records import Record, site_records, used_edges
from solver.formats.errors import InputError, shown
from solver.formats.fields import id_text
from solver.formats.json_text import write_json

Position = list[float]


def to_geojson(solution: Record, flows: Sequence[Record], instance: Record) -> bytes:
    """A line for each edge that is built or used, and a point for each node that has coordinates."""
    positions = node_positions(instance)
    features = [
        _feature(
            _line(positions.get(edge["source"]), positions.get(edge["target"])),
            "edge",
            edge.pop("edge"),
            edge,
        )
        for edge in used_edges(solution, flows, instance)
    ]
    sites = {site.pop("site"): site for site in site_records(solution, flows, instance)}
    features += [
        _feature({"type": "Point", "coordinates": at}, "node", name, sites.get(name, {}))
        for name, at in positions.items()
    ]
    return write_json({"type": "FeatureCollection", "features": features})


def node_positions(instance: Record) -> dict[str, Position]:
    """Longitude and latitude by node; refuses an instance that cannot be put on a map."""
    placed = [node for node in instance["nodes"] if isinstance(node, dict) and node.get("x") is not None]
    if not placed:
        raise InputError("GeoJSON needs nodes with coordinates: x is the longitude, and y the latitude")
    for node in placed:
        if abs(node["x"]) > 180 or abs(node["y"]) > 90:
            where = f"node {shown(node['id'])} is at x = {node['x']:g}, y = {node['y']:g}"
            raise InputError(f"GeoJSON needs x to be a longitude and y a latitude, but {where}")
    return {id_text(node["id"]): [node["x"], node["y"]] for node in placed}


def _feature(geometry: Record | None, kind: str, name: str, properties: Record) -> dict[str, Any]:
    return {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, "id": name, **properties}}


def _line(start: Position | None, end: Position | None) -> Record | None:
    if start is None or end is None:
        return None
    if not 180 < abs(end[0] - start[0]) < 360:
        return {"type": "LineString", "coordinates": [start, end]}
    # The short way crosses the antimeridian, where a line must be cut or it is drawn round the world.
    border = 180 if start[0] > 0 else -180
    latitude = start[1] + (end[1] - start[1]) * (border - start[0]) / (end[0] + 2 * border - start[0])
    return {
        "type": "MultiLineString",
        "coordinates": [[start, [border, latitude]], [[-border, latitude], end]],
    }
