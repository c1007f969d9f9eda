"""The elite set (§3.2.3), which is also a network's memory.

Elites name assets and commodities by id, so they outlive the instance that they were found on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Self

from solver.model.design import Design, ModuleCount, module_document, module_rows
from solver.model.instance import Instance

Path = tuple[str, tuple[str, ...]]  # a commodity, and the edges from its start to its destination


@dataclass(frozen=True)
class Elite:
    """A design and its paths. `objective` holds only for the data and the measure that it was priced on."""

    design: frozenset[str]  # edges
    paths: frozenset[Path]
    objective: float
    sites: frozenset[str] = frozenset()
    modules: frozenset[ModuleCount] = frozenset()

    @classmethod
    def of(cls, design: Design, paths: frozenset[Path], objective: float) -> Self:
        modules = frozenset(module_rows(design.modules))
        return cls(frozenset(design.edges), paths, objective, frozenset(design.sites), modules)

    @property
    def choice(self) -> tuple[frozenset[str], frozenset[str], frozenset[ModuleCount]]:
        """Equal for elites of the same design."""
        return self.design, self.sites, self.modules

    def design_on(self, instance: Instance) -> Design:
        """The nearest design of that instance; it may break a rule."""
        return Design.nearest(instance, self.design, self.sites, module_document(self.modules))

    def to_document(self) -> dict[str, Any]:
        return {
            "design": sorted(self.design),
            "paths": [{"commodity": name, "edges": list(edges)} for name, edges in sorted(self.paths)],
            "objective": self.objective,
            **({"sites": sorted(self.sites)} if self.sites else {}),
            **({"modules": module_document(sorted(self.modules))} if self.modules else {}),
        }

    @classmethod
    def from_document(cls, document: dict[str, Any]) -> Self:
        return cls(
            design=frozenset(document["design"]),
            paths=frozenset((path["commodity"], tuple(path["edges"])) for path in document["paths"]),
            objective=document["objective"],
            sites=frozenset(document.get("sites") or ()),
            modules=frozenset(module_rows(document.get("modules"))),
        )


def distance(first: Elite, second: Elite) -> float:
    """The paper's δ: the paths that only one of the two uses, over the paths of both."""
    total = len(first.paths) + len(second.paths)
    return len(first.paths ^ second.paths) / total if total else 0.0


class EliteSet:
    """At most `size` good solutions that differ from each other, best first."""

    def __init__(self, size: int, min_distance: float, members: Iterable[Elite] = ()) -> None:
        self.size = size
        self.min_distance = min_distance
        self.members: tuple[Elite, ...] = tuple(sorted(members, key=_objective))[:size]

    def __iter__(self) -> Iterator[Elite]:
        return iter(self.members)

    def __len__(self) -> int:
        return len(self.members)

    def admits(self, newcomer: Elite) -> bool:
        """It enters when it fills a vacancy, beats the best, or beats the worst and is far from the rest."""
        if any(member.choice == newcomer.choice for member in self.members):
            return False
        if len(self.members) < self.size or newcomer.objective < self.members[0].objective:
            return True
        *rest, worst = self.members
        return newcomer.objective < worst.objective and all(
            distance(newcomer, member) >= self.min_distance for member in rest
        )

    def offer(self, newcomer: Elite) -> bool:
        """Let the newcomer replace the worst member if the rule admits it."""
        if not self.admits(newcomer):
            return False
        self.members = tuple(sorted((*self.members[: self.size - 1], newcomer), key=_objective))
        return True

    def values(self) -> list[float]:
        """Equation 11: each member's strength, 1 for the best."""
        best = self.members[0].objective if self.members else 0.0
        return [best / member.objective if member.objective > 0 else 1.0 for member in self.members]

    def intensities(self) -> dict[Path, float]:
        """Equation 12: for each path, the summed strength of the members that use it."""
        intensity: dict[Path, float] = {}
        for member, value in zip(self.members, self.values(), strict=True):
            for path in sorted(member.paths):
                intensity[path] = intensity.get(path, 0.0) + value
        return intensity


def _objective(elite: Elite) -> float:
    return elite.objective
