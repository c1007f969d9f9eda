"""Time to parse, validate and hash instances of several shapes, against `json.loads` of the same bytes."""

import json
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from solver.formats.document import Document, load_json
from solver.formats.identity import content_hash, network_id
from solver.formats.json_text import compact
from solver.formats.to_document import to_document
from solver.generate import generate_instance


def documents() -> Iterator[tuple[str, Document]]:
    for scenarios in (10, 100):
        yield "whole-number costs", to_document(generate_instance("ft", 0, 50, 400, 40, scenarios))
    rng = np.random.default_rng(0)
    decimals = [{"id": at, "unit_cost": rng.random((400, 40)).round(3).tolist()} for at in range(105)]
    yield "decimal costs", to_document(generate_instance("ft", 0, 50, 400, 40, 1)) | {"scenarios": decimals}
    yield "many edges", to_document(generate_instance("ft", 0, 1000, 90_000, 1, 1))


def take_in(data: bytes) -> None:
    loaded = load_json(data)
    content_hash(loaded.document)
    network_id(loaded.instance)


def processor_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    for shape, data in [(shape, compact(document).encode()) for shape, document in documents()]:
        ours, peer = (
            min(processor_seconds(partial(f, data)) for _ in range(3)) for f in (take_in, json.loads)
        )
        print(f"| {shape} | {len(data) / 1e6:.1f} MB | {ours:.2f} s | {ours / peer:.1f} |")
