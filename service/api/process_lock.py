"""A lock for all threads of all of an API's processes."""

import fcntl
import tempfile
import threading
import time
import weakref

_PAUSE_SECONDS = 0.02


class ProcessLock:
    """Make it before the fork. A process that is killed lets go of it, and no cleaner can remove it."""

    def __init__(self) -> None:
        self._ours = threading.Lock()  # the file's lock belongs to a whole process
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def acquire(self, timeout: float) -> bool:
        deadline = time.monotonic() + timeout
        if not self._ours.acquire(timeout=max(timeout, 0)):
            return False
        while True:
            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                return True
            except OSError:
                if time.monotonic() >= deadline:
                    self._ours.release()
                    return False
                time.sleep(_PAUSE_SECONDS)

    def release(self) -> None:
        fcntl.lockf(self._file, fcntl.LOCK_UN)
        self._ours.release()
