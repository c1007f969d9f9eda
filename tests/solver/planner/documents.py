"""Seeded small instance documents that mix every field of the planner's model."""

import numpy as np


def mixed_document(seed, nodes=4, edges=6, commodities=3, scenarios=3):
    rng = np.random.default_rng(seed)

    def chance(probability):
        return rng.random() < probability

    def whole(low, high):
        return int(rng.integers(low, high + 1))

    def some(items, most):
        return [items[at] for at in rng.permutation(len(items))[: whole(1, most)]]

    def asset(is_decided):
        record = {"unit_cost": whole(0, 5)} if chance(0.7) else {}
        if chance(0.2):
            record["unit_cost"] = {name: whole(0, 6) for name in some(priced, 2)}
        if is_decided:
            record["fixed_cost"] = whole(0, 40)
            record |= {"closing_cost": whole(0, 30)} if chance(0.25) else {}
            record |= (
                {"status": "required"} if chance(0.1) else {"status": "forbidden"} if chance(0.06) else {}
            )
        if chance(0.5):
            record["capacity"] = whole(4, 25)
        if chance(0.2):
            record["modules"] = [
                {"id": f"m{kind}", "capacity": whole(5, 20), "cost": whole(0, 15)}
                | ({"max_count": whole(1, 2)} if chance(0.7) else {})
                for kind in range(whole(1, 2))
            ]
            record |= {"max_modules": whole(1, 2)} if chance(0.5) else {}
        return record

    directed, names = chance(0.5), [f"n{node}" for node in range(nodes)]
    goods = []
    for number in range(commodities):
        origin, destination = rng.choice(names, 2, replace=False).tolist()
        start = {"product": f"p{whole(0, 1)}"} if chance(0.5) else {"origin": origin}
        penalty = {"unmet_penalty": whole(5, 60)} if chance(0.7) else {}
        goods.append(
            {"id": f"k{number}", "destination": destination, "demand": whole(1, 7), **start, **penalty}
        )
    products = sorted({good["product"] for good in goods if "product" in good})
    priced = [good["id"] for good in goods] + products
    supplies = [
        {"id": f"{product}-{node}", "product": product, "node": node, "unit_cost": whole(0, 4)}
        | ({"capacity": whole(4, 20)} if chance(0.5) else {})
        for product in products
        for node in some(names, 3)
    ]
    places = [{"id": name, **(asset(chance(0.7)) if chance(0.45) else {})} for name in names]
    for place in places:
        place |= {"single_source": True} if directed and chance(0.25) else {}
    ring = [(names[node], names[(node + 1) % nodes]) for node in range(nodes)]
    ends = [*ring, *(rng.choice(names, 2, replace=False).tolist() for _ in range(edges - nodes))]
    links = [
        {"id": f"e{edge}", "source": source, "target": target}
        | (asset(True) if chance(0.6) else asset(False) | {"status": "available"})
        for edge, (source, target) in enumerate(ends)
    ]
    link_ids, weights = [link["id"] for link in links], rng.integers(1, 6, scenarios)
    weights[-1] *= scenarios == 1 or chance(0.8)
    cases = []
    for number, weight in enumerate(weights.tolist()):
        case = {"id": f"s{number}", "probability": weight / int(weights.sum())}
        case["demand"] = [whole(0, 8) for _ in goods]
        for key, ids, values in (
            ("availability", link_ids, [0, 0.5]),
            ("node_availability", names, [0, 0.5, 0.8]),
            ("supply", [supply["id"] for supply in supplies], [2, 9]),
            ("unit_cost", link_ids, [0, 9]),
            ("capacity", [link["id"] for link in links if "modules" not in link], [3, 12]),
        ):
            case |= {key: {some(ids, 1)[0]: some(values, 1)[0]}} if ids and chance(0.15) else {}
        cases.append(case)
    rules = []
    for number in range(whole(0, 2)):
        by_cost = chance(0.5)
        limit = {"min": whole(10, 40) if by_cost else whole(1, 2)}
        limit = limit if chance(0.3) else {"max": whole(20, 110) if by_cost else whole(1, 4)}
        among = {"edges": "all" if chance(0.6) else some(link_ids, 4)} | (
            {"nodes": "all"} if chance(0.6) else {}
        )
        rules.append({"id": f"r{number}", "sum": "cost" if by_cost else "count", **among, **limit})
    document = {
        "directed": directed,
        "nodes": places,
        "edges": links,
        "commodities": goods,
        "scenarios": cases,
    }
    document |= {"supplies": supplies, "rules": rules, "horizon": some([1, 1, 2.5], 1)[0]}
    document |= {"duplex": True} if not directed and chance(0.4) else {}
    if chance(0.3):
        survive = {"edges": "all" if chance(0.3) else some(link_ids, 2), "share": some([0.4, 1], 1)[0]}
        survive |= {"nodes": some(names, 1)} if chance(0.3) else {}
        survive |= {"together": [{"id": "duct", "edges": some(link_ids, 2)}]} if chance(0.3) else {}
        document["survive"] = survive | ({"scenarios": ["s0"]} if chance(0.5) else {})
    return document
