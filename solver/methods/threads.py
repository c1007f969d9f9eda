"""Running one loop on each of a solve's threads. The kernels release the GIL, so they use the cores."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

from solver.methods.searcher import Searcher
from solver.routing.router import HaltedError


def on_every_thread(first: Searcher, loop: Callable[[Searcher], None]) -> None:
    board = first.board
    others = [Searcher(board, thread) for thread in range(1, board.options.threads)]
    for searcher in others if "constructor" in vars(first) else ():
        searcher.constructor = first.constructor.fork()

    def guarded(searcher: Searcher) -> None:
        try:
            with searcher:
                loop(searcher)
        except HaltedError:
            return
        except BaseException:
            board.stop("exhausted")  # or the other threads would hold the error back
            raise

    with ThreadPoolExecutor(board.options.threads, "search") as pool:
        for search in [pool.submit(copy_context().run, guarded, each) for each in (first, *others)]:
            search.result()
