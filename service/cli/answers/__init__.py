"""The result of a question, on a terminal."""

from collections.abc import Callable

from service.cli.answers.comparisons import print_comparison, print_what_if
from service.cli.answers.designs import print_evaluation, print_explanation, print_stress
from service.cli.answers.parts import say
from service.cli.answers.searches import print_frontier, print_regret
from service.cli.display import Document

_UNDONE = {
    "time_limit": "Time ran out; a longer --time-limit may finish it.",
    "cancelled": "It was cancelled.",
}
_DETAILS: dict[str, Callable[[Document], None]] = {
    "evaluate": print_evaluation,
    "explain": print_explanation,
    "regret": print_regret,
    "frontier": print_frontier,
    "what-if": print_what_if,
    "compare": print_comparison,
    "stress": print_stress,
}


def print_result(result: Document) -> None:
    say(result["summary"], gap=False)
    if result["stop_reason"]:
        say(_UNDONE[result["stop_reason"]], gap=False)
    _DETAILS[result["kind"]](result)
