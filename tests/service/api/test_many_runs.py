from itertools import count

from sqlalchemy import Pool, event

from benchmarks.operations.stored import calls_with
from tests.conftest import migrated


def test_lists_and_polls_take_no_more_steps_among_many_runs(tmp_path):
    """Counted in steps of SQLite's virtual machine, which no load changes."""
    few, many = (
        calls_with(tmp_path, migrated(f"sqlite:///{tmp_path}/{size}.db"), size) for size in (100, 1500)
    )
    steps = count()

    def watch(connection, *_):
        connection.set_progress_handler(lambda: next(steps) < 0, 1)

    def cost(call):
        call()
        before = next(steps)
        call()
        return next(steps) - before

    event.listen(Pool, "checkout", watch)
    try:
        costs = {what: (cost(few[what]), cost(many[what])) for what in few}
    finally:
        event.remove(Pool, "checkout", watch)
    assert {what: pair for what, pair in costs.items() if not 0 < pair[1] <= 2 * pair[0]} == {}
