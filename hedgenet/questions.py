"""Solving, and the planner's questions, in this process.

Each takes the options of a run as keywords, and `progress=False` to stay silent. An interrupt ends it with
its answer so far. The compiled solver is imported late, so that `import hedgenet` stays quick.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from hedgenet.answers import Answer, Comparison, Plan
from hedgenet.network import Network, as_network
from hedgenet.waiting import Waiting
from solver.analysis import compare as comparing
from solver.analysis.changes import derive
from solver.analysis.differences import differences
from solver.analysis.requests import DEFAULT_SAMPLES, PRICING_TIME_LIMIT, checked_design, design_document
from solver.analysis.sweep_request import Side, counted_sites
from solver.formats.errors import suggestion
from solver.formats.identity import content_hash
from solver.formats.networks.loose import plain
from solver.model.bounds import Proofs
from solver.model.design import Design
from solver.model.options import OPTIONS, OptionError, Options, options_named
from solver.model.today import as_it_stands

if TYPE_CHECKING:
    from solver.analysis import inquiry

# A plan or a saved solution; or the edges alone, with `sites=` and `modules=` beside them.
GivenDesign = Mapping[str, Any] | Iterable[str]


def solve(network: Network, start: Plan | None = None, *, progress: bool = True, **options: Any) -> Plan:
    """Find the best plan. With `start`, the search carries on from all the good designs behind that plan."""
    network = as_network(network)
    checked = _options(network, options)
    with Waiting(progress) as waiting:
        from solver.solve import solve

        memory = start.solution.elite if start else ()
        if start and not memory and start.design is not None:
            from solver.analysis.inquiry import seed

            memory = (seed(Design.nearest(network.instance, start.design, start.sites, start.modules)),)
        is_same = start and content_hash(start.network.document) == content_hash(network.document)
        proofs = Proofs.of(start.solution) if start and is_same else None
        solution = solve(
            network.instance, checked, memory, waiting.on_progress, waiting.should_stop, proofs=proofs
        )
    return Plan(network, solution)


def evaluate(network: Network, design: GivenDesign | None = None, **options: Any) -> Answer:
    """Price a design in every scenario, and say where it fails. `today=True` waives its closing costs."""
    from solver.analysis.evaluate import evaluate

    network, judged, today, options = _to_price(network, design, options)
    return _ask(network, options, lambda asked: evaluate(asked, judged, today))


def explain(network: Network, design: GivenDesign | None = None, **options: Any) -> Answer:
    """Work out what each part of a design, more capacity and more budget are worth."""
    from solver.analysis.explain import explain

    network, judged, today, options = _to_price(network, design, options)
    return _ask(network, options, lambda asked: explain(asked, judged, today))


def stress(
    network: Network, design: GivenDesign | None = None, samples: int = DEFAULT_SAMPLES, **options: Any
) -> Answer:
    """Price a design on fresh draws of the network's forecast."""
    from solver.analysis.stress import stress

    network, judged, today, options = _to_price(network, design, options)
    return _ask(network, options, lambda asked: stress(asked, judged, network.document, samples, today))


def regret(network: Network, design: GivenDesign | None = None, **options: Any) -> Answer:
    """Measure a design, by default the best found, against each scenario's own best."""
    from solver.analysis.regret import regret

    network, today = as_network(network), _take_today(design, options)
    judged = _take_design(network, design, options, today)
    return _ask(network, _measure_of(design, options), lambda asked: regret(asked, judged, today))


def frontier(
    network: Network,
    risk_weights: Iterable[float] | None = None,
    *,
    rule: str | None = None,
    limits: Iterable[float] | None = None,
    side: Side | None = None,
    group: str | None = None,
    **options: Any,
) -> Answer:
    """Trade expected cost against risk; or solve at each limit of a rule, where `sites` counts the sites.

    Those are the sites of `group`, or of the tier that serves the customers.
    """
    from solver.analysis.frontier import frontier
    from solver.analysis.sweep import sweep

    network = as_network(network)
    weights, values = (None if each is None else plain(list(each)) for each in (risk_weights, limits))
    if rule is None:
        if values is not None or side is not None or group is not None:
            raise OptionError({"rule": "is required beside limits, side or group"})
        return _ask(network, options, lambda asked: frontier(asked, weights))
    if weights is not None:
        raise OptionError({"risk_weights": "do not go with a rule; give one risk_weight"})
    sites = counted_sites(network.instance, network.document, rule, group)
    return _ask(network, options, lambda asked: sweep(asked, rule, values, side, sites=sites))


def what_if(
    network: Network, changes: Mapping[str, Any], design: GivenDesign | None = None, **options: Any
) -> Answer:
    """Change the network, and plan anew. Without a design, half the time finds one for before the change."""
    from solver.analysis.what_if import what_if

    parent, today = as_network(network), _take_today(design, options)
    old, options = _take_design(parent, design, options, today), _measure_of(design, options)
    derived = derive(parent.document, plain(changes))
    news = tuple(warning for warning in derived.warnings if warning not in parent.warnings)
    changed = Network.of(replace(derived, warnings=news), parent._files)
    before = design if isinstance(design, Plan) else None
    if old is None:
        seconds = _options(parent, {key: options[key] for key in options.keys() - {"progress"}}).time_limit
        halved: dict[str, Any] = options | {"time_limit": seconds / 2}
        before = solve(parent, **halved)
        left = 0 if before.stop_reason == "cancelled" else max(seconds - before.seconds, 0)
        options = options | {"time_limit": left}
    elite = before.solution.elite if before else ()
    return _ask(changed, options, lambda asked: what_if(asked, old, elite, parent.instance, today))


def compare(before: Plan, after: Plan) -> Answer:
    """Work out what changes from one plan to another. They may be of different networks."""
    if missing := [name for name, plan in (("before", before), ("after", after)) if plan.design is None]:
        raise OptionError(dict.fromkeys(missing, "holds no design"))
    changes = differences(before.network.instance, after.network.instance)
    return Comparison(before, after, comparing.compare(before.document, after.document, changes))


def _options(network: Network, given: dict[str, Any]) -> Options:
    if unknown := [name for name in given if name not in (*OPTIONS, "sites", "modules")]:
        raise OptionError({name: f"is not an option{suggestion(name, OPTIONS)}" for name in unknown})
    if isinstance(given.get("start_design"), Mapping):  # a plan, or a saved solution
        given = dict(given)
        given |= design_document(_take_design(network, given["start_design"], given), "start_")
    values = {name: plain(value) for name, value in given.items() if value is not None}
    return options_named(values, lambda: network.instance)


def _take_today(design: GivenDesign | None, options: dict[str, Any]) -> bool:
    return bool(options.pop("today", isinstance(design, Plan) and design.is_today))


def _take_design(
    network: Network, design: GivenDesign | None, options: dict[str, Any], today: bool = False
) -> Design | None:
    parts: Any = {
        "design": design,
        "sites": options.pop("sites", None),
        "modules": options.pop("modules", None),
    }
    if isinstance(design, Mapping):
        if design.get("design") is None:
            raise OptionError({"design": "holds no design"})
        parts = {
            key: design.get(key) if key == "design" or value is None else value
            for key, value in parts.items()
        }
    if texts := [key for key, value in parts.items() if isinstance(value, str)]:
        raise OptionError(dict.fromkeys(texts, "must be a list of ids, not one text"))
    if all(value is None for value in parts.values()):
        return None
    edges, sites = (
        [str(name) for name in (() if parts[key] is None else parts[key])] for key in ("design", "sites")
    )
    instance = as_it_stands(network.instance) if today else network.instance
    return checked_design(instance, edges, sites, plain(parts["modules"]))


def _measure_of(design: GivenDesign | None, options: dict[str, Any]) -> dict[str, Any]:
    """A plan is judged by the objective that it was made for, unless the options say otherwise."""
    keys = ("risk_weight", "risk_measure", "cvar_level") if isinstance(design, Plan) else ()
    return {key: getattr(design, key) for key in keys} | options


def _to_price(
    network: Network, design: GivenDesign | None, options: dict[str, Any]
) -> tuple[Network, Design, bool, dict[str, Any]]:
    network, today = as_network(network), _take_today(design, options)
    judged = _take_design(network, design, options, today)
    if judged is None:
        raise OptionError({"design": "is required: a plan, or edges, sites and modules"})
    return network, judged, today, {"time_limit": PRICING_TIME_LIMIT} | _measure_of(design, options)


def _ask(
    network: Network, options: dict[str, Any], question: Callable[["inquiry.Inquiry"], "inquiry.Answer"]
) -> Answer:
    from solver.analysis.inquiry import Inquiry

    shows_progress = options.pop("progress", True)
    checked = _options(network, options)
    with Waiting(shows_progress) as waiting:
        asked = Inquiry(
            network.instance, checked, on_result=waiting.on_result, should_stop=waiting.should_stop
        )
        answer = question(asked)
    return Answer(network, answer.result, answer.solution)
