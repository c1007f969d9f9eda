"""A request rate for each caller, counted across all of the API's processes."""

import mmap
import time
import zlib

_SLOTS = 65_536
_WINDOW_SECONDS = 60.0


class RateLimiter:
    """A token bucket that holds one minute's requests.

    Its state is shared with processes forked later, and needs no server that could be down. There is no
    lock for a killed process to keep: two requests in the same microsecond may count as one.
    """

    def __init__(self, per_minute: int) -> None:
        self._cost = _WINDOW_SECONDS / per_minute
        self._full_at = memoryview(mmap.mmap(-1, 8 * _SLOTS)).cast("d")

    def wait_for(self, caller: str) -> float:
        """Count a request and return 0, or return the seconds until this caller may send one."""
        slot, moment = zlib.crc32(caller.encode()) % _SLOTS, time.monotonic()
        debt = max(self._full_at[slot] - moment, 0.0) + self._cost
        if debt > _WINDOW_SECONDS:
            return debt - _WINDOW_SECONDS
        self._full_at[slot] = moment + debt
        return 0.0
