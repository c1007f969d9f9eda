import signal

import pytest

from service.processes import unwind_when_stopped


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP])
def test_a_stop_signal_unwinds_a_command(number):
    usual = signal.signal(number, lambda *_: None)  # the tests themselves may run under nohup
    try:
        with pytest.raises(KeyboardInterrupt), unwind_when_stopped():
            signal.raise_signal(number)
    finally:
        signal.signal(number, usual)
