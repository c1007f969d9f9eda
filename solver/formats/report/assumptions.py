"""What a plan takes for granted, and what is proven of it."""

from collections.abc import Iterator

import numpy as np

from solver.formats.forecast import stored_forecast
from solver.formats.limits import NO_LIMITS
from solver.formats.report.plan import Plan
from solver.model.design import Design
from solver.wording import counted, figure, is_proof, joined, percent, proven_gap


def assumed(plan: Plan) -> list[str]:
    return [*_scope(plan), *_demand(plan), *_limits(plan), _risk(plan)]


def proven(plan: Plan) -> list[str]:
    solution = plan.solution
    if not plan.has_design:
        is_proven = solution["status"] == "infeasible"
        return ["It is proven that no design meets all the conditions." if is_proven else "Nothing."]
    lines = [_quality(plan)]
    if plan.expected_cost is not None:
        lines.append("Each scenario's cost is exact: that of the cheapest routing on this design.")
    if plan.instance.survival.losses and solution["objective"] is not None:
        lines.append("The design survives each of the listed losses.")
    if unavoidable := solution.get("unavoidable"):
        lines.append(f"Every design pays {plan.money(unavoidable['cost'])}. {unavoidable['summary']}")
    return [*lines, "All of this holds for the data and scenarios given, and for no others."]


def _quality(plan: Plan) -> str:
    solution = plan.solution
    objective, bound, gap = (solution.get(key) for key in ("objective", "lower_bound", "gap"))
    if objective is None or bound is None or gap is None:
        return "This design was priced as given. Nothing is proven here about how close it is to the best."
    if not is_proof(gap):
        return "Nothing is proven yet about how close this design is to the best."
    if objective - bound <= 1e-9 * (objective - (solution.get("unavoidable") or {}).get("cost", 0)):
        return f"This is the best design: no other has an objective below {plan.money(objective)}."
    return (
        f"The objective is {plan.money(objective)}, and no design has one below {plan.money(bound)}. "
        f"So no other can be more than {proven_gap(gap)} better."
    )


def _scope(plan: Plan) -> Iterator[str]:
    instance, metadata = plan.instance, plan.document.get("metadata") or {}
    if isinstance(metadata.get("about"), str):
        yield metadata["about"]
    sites = f", of which {len(plan.sites):,} may be open or closed," if plan.sites else ""
    ways = "one way" if instance.directed else "both ways"
    each_way = ", with the whole capacity in each" if instance.duplex and not instance.directed else ""
    yield (
        f"The network has {counted(instance.num_nodes, 'place')}{sites} and "
        f"{counted(instance.num_edges, 'possible link')}. Links carry flow {ways}{each_way}."
    )


def _demand(plan: Plan) -> Iterator[str]:
    instance = plan.instance
    totals, unit = instance.demand.sum(axis=1), f" {instance.units.flow or ''}".rstrip()
    span = (
        f", and ranges from {figure(totals.min())} to {figure(totals.max())}"
        if totals.min() < totals.max()
        else ""
    )
    yield (
        f"The plan is weighed over {counted(instance.num_scenarios, 'scenario')}. Demand averages "
        f"{figure(instance.probability @ totals)}{unit} in all{span}."
    )
    times = "once" if instance.horizon == 1 else f"{instance.horizon:g} times"
    yield f"Sites, links and closing are paid for once, and a scenario's routing cost is counted {times}."
    if plan.document.get("forecast") is not None:
        yield from _forecast(plan)
    penalties = instance.unmet_penalty[np.isfinite(instance.unmet_penalty)]
    if not len(penalties):
        yield "All demand must be met in every scenario."
        return
    prices = " to ".join(dict.fromkeys(map(plan.money, (penalties.min(), penalties.max()))))
    rest = " where it has a price; the rest must be met" * (len(penalties) < instance.num_commodities)
    yield f"A unit of demand that is not met costs {prices}{rest}."


def _forecast(plan: Plan) -> Iterator[str]:
    """Scenarios may have been given beside it, so nothing here says that they were drawn."""
    forecast = stored_forecast(plan.document, NO_LIMITS)
    if forecast.history:
        period = (forecast.history.spacing() or ("period",))[0]
        yield f"The forecast is a history of {counted(forecast.count, period)}, each as likely as any other."
    elif forecast.spread.any():
        spread = " to ".join(dict.fromkeys(map(percent, (forecast.spread.min(), forecast.spread.max()))))
        yield (
            f"In the forecast, demand is {forecast.distribution}, with a standard deviation of {spread} "
            f"of its mean and a correlation of {forecast.correlation:g}."
        )
    if forecast.growth != 1:
        yield f"The forecast multiplies all demand by {forecast.growth:g} for growth."
    for outage in forecast.record.get("outages") or ():
        struck = [
            str(name)
            for key, everything in (("nodes", "all sites"), ("edges", "all links"))
            for name in ([everything] if outage.get(key) == "all" else outage.get(key) or ())
        ]
        chance, names = percent(outage["probability"]), joined(struck or ["nothing"])
        yield f"In the forecast, an outage strikes {names} with a probability of {chance}."


def _limits(plan: Plan) -> Iterator[str]:
    yield from _rules(plan)
    if losses := len(plan.instance.survival.losses):
        share = plan.document["survive"].get("share")
        yield (
            f"{percent(1 if share is None else share)} of demand must stay deliverable after any one of "
            f"{losses:,} listed {'loss' if losses == 1 else 'losses'}."
        )
    if sole := sum(bool(node.get("single_source")) for node in plan.nodes.values()):
        yield f"Single sourcing applies to {counted(sole, 'customer')}."


def _rules(plan: Plan) -> Iterator[str]:
    """Each with the plan's own sum, since a budget seldom covers all of its sites and links."""
    instance, solution = plan.instance, plan.solution
    design = Design.nearest(instance, *map(solution.get, ("design", "sites", "modules")))
    for rule in instance.rules:
        show, subject = (plan.money, "cost") if rule.by_cost else (figure, "number")
        limits = (("least", rule.low), ("most", rule.high))
        ends = " and ".join(f"at {word} {show(limit)}" for word, limit in limits if np.isfinite(limit))
        covered = joined([instance.assets.ids[asset] for asset in rule.assets] or ["nothing"])
        own = f" In this plan it is {show(design.total_of(rule))}." * plan.has_design
        yield f"Rule “{rule.id}” covers {covered}. The {subject} of those in use must be {ends}.{own}"


def _risk(plan: Plan) -> str:
    solution = plan.solution
    if not (weight := solution["risk_weight"]):
        return "The objective is the expected cost. Risk has no weight in it."
    if solution.get("risk_measure") == "cvar":
        risk = (
            f"how far the worst {percent(1 - solution['cvar_level'])} of outcomes lie above the mean (CVaR)"
        )
    else:
        risk = "the root mean square by which dearer scenarios exceed the mean"
    size = "" if solution.get("risk") is None else f", here {plan.money(solution['risk'])}"
    return f"The objective is the expected cost plus {weight:g} × risk. Risk is {risk}{size}."
