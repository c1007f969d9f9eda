"""Documents of the planner's model: one worked out on paper, and seeded ones that mix every key."""

import random


def two_sites():
    """A plant, two sites and two shops."""
    lanes = {"PE": "plant east", "PW": "plant west", "EA": "east a", "EB": "east b", "WB": "west b"}
    sizes = [{"id": "S", "capacity": 4, "cost": 3}, {"id": "L", "capacity": 12, "cost": 7, "max_count": 1}]
    return {
        "name": "two sites",
        "directed": True,
        "horizon": 2,
        "units": {"money": "EUR", "flow": "t"},
        "nodes": [
            "plant",
            {"id": "east", "group": "depot", "fixed_cost": 40, "closing_cost": 5, "capacity": 20},
            {"id": "west", "group": "depot", "fixed_cost": 9, "modules": sizes, "max_modules": 1},
            {"id": "a", "group": "shop"},
            {"id": "b", "group": "shop", "single_source": True},
        ],
        "edges": [
            dict(
                zip(("source", "target"), ends.split(), strict=True), id=name, status="available", unit_cost=1
            )
            for name, ends in lanes.items()
        ],
        "supplies": [{"id": "line", "product": "salt", "node": "plant", "capacity": 30, "unit_cost": 2}],
        "commodities": [
            {"id": "for-a", "product": "salt", "destination": "a", "demand": 3},
            {"id": "for-b", "product": "salt", "destination": "b", "demand": 6, "unmet_penalty": 50},
        ],
        "scenarios": [
            {"id": "dry", "probability": 0.75},
            {"id": "wet", "probability": 0.25, "node_availability": {"east": 0.5}, "supply": {"line": 8}},
        ],
        "rules": [{"id": "cap", "sum": "cost", "nodes": "all", "max": 60}],
        "survive": {"nodes": ["west"], "together": [{"id": "duct", "edges": ["PW", "WB"]}], "share": 0.25},
    }


def mixed_document(seed):
    """Valid, though seldom feasible."""
    rng = random.Random(seed)
    directed = rng.random() < 0.6
    nodes, edges, goods = ([f"{prefix}{at}" for at in range(4)] for prefix in "nek")
    products = rng.choice([[], ["p"], ["p", "q"], ["p", "k1"]])
    supplies = [f"u{at}" for at in range(2 * len(products))]
    spellings = rng.choice([["number"], ["number", "object"], ["number", "object", "list"]])

    def number():
        return rng.randint(0, 40) / 2

    def some(ids):
        return rng.sample(ids, rng.randint(0, len(ids)))

    def maybe(**makers):
        return {key: make() for key, make in makers.items() if rng.random() < 0.45}

    def each(ids, make):
        return lambda: [make() for _ in ids] if rng.random() < 0.3 else {name: make() for name in some(ids)}

    def cost():
        return {
            "number": number(),
            "object": {name: number() for name in some([*products, "k0"])},
            "list": [number() for _ in goods],
        }[rng.choice(spellings)]

    def modules():
        limit = {"max_count": lambda: rng.randint(0, 3)}
        return [
            {"id": name, "capacity": number(), "cost": number(), **maybe(**limit)}
            for name in some(["S", "L"])
        ]

    def asset():
        return maybe(
            capacity=number,
            fixed_cost=number,
            closing_cost=number,
            unit_cost=cost,
            status=lambda: rng.choice(["candidate", "required", "forbidden", "available"]),
            modules=modules,
            max_modules=lambda: rng.randint(0, 2),
        )

    def edge(name):
        record = dict(zip(("source", "target"), rng.sample(nodes, 2), strict=True), id=name, **asset())
        return (
            record
            | maybe(reverse_unit_cost=cost)
            | ({} if "fixed_cost" in record else {"status": "available"})
        )

    def commodity(name):
        origin, destination = rng.sample(nodes, 2)
        start = rng.choice([{"origin": origin}, *({"product": product} for product in products)])
        return {
            "id": name,
            **start,
            "destination": destination,
            "demand": number(),
            **maybe(unmet_penalty=number),
        }

    def named():
        return {
            "edges": rng.choice(["all", some(edges)]),
            **maybe(nodes=lambda: rng.choice(["all", some(nodes)])),
        }

    def or_null(make):
        return lambda: rng.choice([None, make(), make()])

    def scenario(name):
        plain = [record["id"] for record in document["edges"] if not record.get("modules")]
        return {"id": name} | maybe(
            demand=each(goods, number),
            capacity=lambda: {name: or_null(number)() for name in some(plain)},
            unit_cost=each(edges, or_null(cost)),
            reverse_unit_cost=each(edges, or_null(cost)),
            availability=each(edges, lambda: rng.choice([0, 0.5, 1])),
            node_availability=each(nodes, lambda: rng.choice([0, 0.5, 1])),
            supply=each(supplies, or_null(number)),
        )

    def rule(name):
        limits = rng.choice([{"min": 1}, {"max": number()}, {"min": 1, "max": 30}])
        return {"id": name, "sum": rng.choice(["count", "cost"]), **named(), **limits}

    def survive():
        return named() | maybe(
            together=lambda: [{"id": name, **named()} for name in some(["duct", "bridge"])],
            share=lambda: rng.choice([0, 0.5, 1]),
            scenarios=lambda: some(["s0", "s1"]),
        )

    document = {
        "directed": directed,
        "nodes": [{"id": name, **asset(), **maybe(single_source=lambda: directed)} for name in nodes],
        "edges": list(map(edge, edges)),
        "commodities": list(map(commodity, goods)),
        "supplies": [
            {
                "id": name,
                "product": product,
                "node": rng.choice(nodes),
                **maybe(capacity=number, unit_cost=number),
            }
            for name, product in zip(supplies, products * 2, strict=True)
        ],
    }
    document["scenarios"] = [scenario(name) for name in ("s0", "s1", "s2")]
    return document | maybe(
        rules=lambda: [rule(name) for name in some(["r0", "r1"])],
        survive=survive,
        duplex=lambda: True,
        horizon=lambda: rng.choice([0.5, 12]),
        units=lambda: maybe(money=lambda: "€", flow=lambda: "t"),
    )
