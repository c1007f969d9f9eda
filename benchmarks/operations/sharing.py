"""One run on two workers, against the same run on one."""

import statistics
from collections.abc import Iterator
from pathlib import Path

from benchmarks.operations.rows import Row
from benchmarks.operations.stage import on_servers, warm
from solver.formats.to_document import to_document
from solver.generate import generate_instance

SECONDS, SEEDS, TARGET = 20, (1, 2, 3), 1.7


def measure(directory: Path, scale: float) -> Iterator[Row]:
    def search(seed: int, workers: int) -> tuple[int, float]:
        document = to_document(generate_instance("ft", seed))
        run = service.client.submit(
            document, time_limit=SECONDS * scale, workers=workers, gap=0, memory="off"
        )
        solution = service.client.solution(service.wait_for_end(run.id).id)
        assert solution["stop_reason"] == "time_limit", solution["stop_reason"]
        return solution["iterations"], solution["objective"]

    with on_servers(directory) as (service, _, _):
        for worker in [service.start_worker(), service.start_worker()]:
            warm(worker)
        pairs = [(search(seed, 1), search(seed, 2)) for seed in SEEDS]
    ratios = [two[0] / one[0] for one, two in pairs]
    change = statistics.mean(two[1] / one[1] - 1 for one, two in pairs)
    yield Row(
        f"Iterations in {SECONDS * scale:g} s on two workers, against one; "
        f"{len(SEEDS)} instances of the paper's size",
        f"{TARGET} × in the median",
        f"{', '.join(f'{ratio:.2f}' for ratio in ratios)} ×; objective {change:+.2%} on average",
        statistics.median(ratios) >= TARGET,
    )
