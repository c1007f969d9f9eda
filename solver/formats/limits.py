"""How large an input may be."""

import math
import sys
from dataclasses import dataclass, fields

from solver.formats.errors import Fault, LimitError


@dataclass(frozen=True)
class Limits:
    """Each limit is checked before the memory that it guards is allocated."""

    max_bytes: int = 256 * 2**20  # after unpacking
    max_nesting: int = 32
    max_nodes: int = 50_000
    max_edges: int = 100_000
    max_commodities: int = 20_000
    max_scenarios: int = 20_000
    max_product: int = 50_000_000  # edges × streams × scenarios
    max_cells: int = 20_000_000  # in a workbook or a set of CSV files

    def check(self, limit: str, amount: int, what: str, pointer: str = "") -> None:
        most = getattr(self, limit)
        if amount > most:
            raise LimitError([Fault(pointer, f"{amount:,} {what}: the limit {limit} is {most:,}")])

    def check_bytes(self, size: int, what: str = "bytes") -> None:
        self.check("max_bytes", size, what)

    def check_dimensions(self, nodes: int, edges: int, commodities: int, scenarios: int) -> None:
        counts = {"nodes": nodes, "edges": edges, "commodities": commodities, "scenarios": scenarios}
        for kind, count in counts.items():
            self.check(f"max_{kind}", count, kind, f"/{kind}")
        self.check_product(edges=edges, scenarios=scenarios)
        self.check_product(commodities=commodities, scenarios=scenarios)

    def check_product(self, **counts: int) -> None:
        """The size of a table with these axes."""
        self.check("max_product", math.prod(max(count, 1) for count in counts.values()), " × ".join(counts))


DEFAULT_LIMITS = Limits()
NO_LIMITS = Limits(**{limit.name: sys.maxsize for limit in fields(Limits)})  # for what was accepted before
