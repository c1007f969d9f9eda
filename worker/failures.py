"""Why an attempt failed, in words for its user."""

import signal

from service.store.attempts import Failure


def exited(status: int) -> Failure:
    if status == -signal.SIGKILL:
        return crash("killed from outside, as happens when the machine or container runs out of memory")
    return crash(f"{signal.strsignal(-status)}, signal {-status}" if status < 0 else f"exit status {status}")


def crash(cause: str) -> Failure:
    advice = "Try another seed or method, and give the operator this run's id to look up in the logs."
    return Failure("crashed", f"The solve crashed ({cause}). {advice}")


def hang(cause: str) -> Failure:
    advice = "Try another method or fewer scenarios, or ask the operator to allow more time."
    return Failure("hung", f"The solve {cause}. {advice}")


def out_of_memory(cause: str) -> Failure:
    advice = "Use the hybrid method, fewer threads or fewer scenarios, or ask the operator for more memory."
    return Failure("out_of_memory", f"The solve {cause}. {advice}")
