"""What a solve and a question return."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hedgenet.frames import as_frames
from hedgenet.network import AnyPath, Network
from hedgenet.notebook import card, plan_headline, plan_rows
from solver.analysis.requests import pricing_like
from solver.analysis.results import is_about_today, is_measured_against_today
from solver.analysis.tables import export_result, result_tables
from solver.formats.document import Document
from solver.formats.export import export_solution, is_report
from solver.formats.solution_tables import solution_tables
from solver.model.design import ModuleCounts
from solver.model.options import OptionError
from solver.model.solution import Solution, Status
from solver.model.today import as_saved

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


class _Document(Mapping[str, Any]):
    """Reads like the JSON document that the service gives, by key or by attribute."""

    document: Document

    def __getattr__(self, key: str) -> Any:
        if key not in vars(self).get("document", ()):
            raise AttributeError(f"{type(self).__name__} has no {key!r}")
        return self.document[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.document]

    def __getitem__(self, key: str) -> Any:
        return self.document[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.document)

    def __len__(self) -> int:
        return len(self.document)


class Plan(_Document):
    """A design with its exact figures, or the reason why there is none. Then those below are None."""

    status: Status
    objective: float | None
    design: list[str] | None  # the edges
    sites: list[str] | None
    modules: ModuleCounts | None

    def __init__(self, network: Network, solution: Solution, is_today: bool = False) -> None:
        self.network, self.solution, self.document = network, solution, solution.to_document()
        self.is_today = is_today

    @cached_property
    def flows(self) -> list[Document]:
        """Each scenario's paths and loads."""
        return self.solution.flow_documents(self.network.instance)

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        return as_frames(solution_tables(self.document, self.flows, self.network.document))

    def plot(self, scenario: str | None = None) -> "Figure":
        """A map of the plan, with the mean flows or those of one scenario."""
        from hedgenet.plots import plan_map

        return plan_map(self.network.document, self.document, self.flows, scenario)

    def export(self, path: AnyPath, today: "Answer | None" = None, stress: "Answer | None" = None) -> None:
        """In the format that the extension names, as `--export` does.

        A report gives the saving against `today`, from `evaluate`, or else against whatever has a closing
        cost. It can add the answer of `stress`.
        """
        from solver.formats.report import Baseline

        if stress and not self._is_subject_of(stress):
            raise OptionError({"stress": "must be a stress test of this plan's design"})
        priced = self._price_today(today) if is_report(Path(path)) and not self.is_today else None
        self._export(path, baseline=priced and Baseline(priced), stress=stress and stress.document)

    def _is_subject_of(self, answer: "Answer") -> bool:
        tested = answer.document.get("solution") or {}
        return all(tested.get(key) == self.document.get(key) for key in ("design", "sites", "modules"))

    def _export(self, path: AnyPath, **additions: Any) -> None:
        document, path = self.network.document, self.network._export_path(path)
        export_solution(path, self.document, self.flows, document, is_today=self.is_today, **additions)

    def _price_today(self, today: "Answer | None" = None) -> Document | None:
        from solver.analysis.evaluate import price_today
        from solver.analysis.inquiry import Inquiry

        instance = self.network.instance
        design = as_saved(instance, today.document["solution"]) if today else None
        return price_today(Inquiry(instance, pricing_like(self.solution)), design)

    def __repr__(self) -> str:
        rows = plan_rows(self.document, self.network.instance.units.money)
        return "\n".join([plan_headline(self.document), *(f"  {name:22} {text}" for name, text in rows)])

    def _repr_html_(self) -> str:
        instance = self.network.instance
        title = f"{instance.name}: {plan_headline(self.document)}"
        return card(title, rows=plan_rows(self.document, instance.units.money))


class Answer(_Document):
    """The result of a question. `plan` is the design that it is about, if there is a single one."""

    kind: str
    summary: str
    complete: bool  # false if the time ran out, or after an interrupt

    def __init__(self, network: Network, result: Document, solution: Solution | None = None) -> None:
        self.network, self.document = network, result
        self.plan = solution and Plan(network, solution, is_about_today(result))

    @cached_property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The question's main table comes first."""
        return as_frames(result_tables(self.document, self._flows, self.network.document))

    def plot(self) -> "Figure":
        from hedgenet.plots import answer_chart

        chart = answer_chart(self.document, self.network.instance.units.money)
        if chart is not None:
            return chart
        return self.plan.plot() if self.plan else self.network.plot()

    def export(self, path: AnyPath) -> None:
        needs_today = is_report(Path(path)) and is_measured_against_today(self.document)
        today = self.plan._price_today() if self.plan and needs_today else None
        export_result(
            self.network._export_path(path), self.document, self._flows, self.network.document, today
        )

    @property
    def _flows(self) -> list[Document]:
        return self.plan.flows if self.plan else []

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        return card(f"{self.network.instance.name}: {self.kind}", [self.summary])


class Comparison(Answer):
    """Its report is that of the later plan, measured against the earlier one."""

    def __init__(self, before: Plan, after: Plan, result: Document) -> None:
        super().__init__(after.network, result)
        self._before, self._after = before, after

    def export(self, path: AnyPath) -> None:
        from solver.formats.report import TODAY, Baseline, Changes

        if not is_report(Path(path)):
            return super().export(path)
        name = TODAY if self._before.is_today else "the baseline"
        baseline, changes = Baseline(self._before.document, name), Changes(name, self.changes)
        return self._after._export(path, baseline=baseline, changes=changes)
