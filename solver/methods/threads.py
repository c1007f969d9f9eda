"""Running one loop on each of a solve's threads. The kernels release the GIL, so they use the cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from solver.methods.searcher import Searcher
from solver.routing.router import HaltedError


def on_every_thread(first: Searcher, loop: Callable[[Searcher], None]) -> None:
    board = first.board

    def guarded(thread: int) -> None:
        try:
            loop(Searcher(board, thread, first) if thread else first)
        except HaltedError:
            return
        except BaseException:
            board.stop("cancelled")
            raise

    with ThreadPoolExecutor(board.options.threads, "search") as pool:
        list(pool.map(guarded, range(board.options.threads)))
