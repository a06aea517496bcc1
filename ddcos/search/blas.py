"""Hold BLAS to one thread while a search runs.

Its rounding then does not depend on the machine's cores or on the executor, and its idle threads
do not spin on the cores that the kernel or another search needs.
"""

import contextlib
import threading
from collections.abc import Iterator

from threadpoolctl import threadpool_limits

_lock, _users, _limit = threading.Lock(), 0, contextlib.ExitStack()


@contextlib.contextmanager
def serial_blas() -> Iterator[None]:
    """Apply the limit, which is global, from the first entry to the last exit."""
    global _users
    with _lock:
        if not _users:
            _limit.enter_context(threadpool_limits(1, "blas"))
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()
