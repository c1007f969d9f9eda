"""What a run has produced: its solution, flows and result."""

import io
from dataclasses import fields

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import InstrumentedAttribute, Session

from service.store import runs
from service.store.errors import ConflictError
from service.store.models import ACTIVE, Document, Run, RunOutput
from solver.model.flows import Flows


def solution(session: Session, run_id: str) -> Document:
    return _document(session, run_id, RunOutput.solution)


def result(session: Session, run_id: str) -> Document:
    return _document(session, run_id, RunOutput.result)


def solution_and_flows(session: Session, run_id: str) -> tuple[Document, Flows]:
    """Read in one statement, so that the two belong together while the run goes on."""
    run = runs.get(session, run_id)
    query = select(RunOutput.solution, RunOutput.flows).where(RunOutput.run_id == run_id)
    document, packed = session.execute(query).first() or (None, None)
    if document is None or packed is None:
        raise _missing(run, "flows")
    with np.load(io.BytesIO(packed)) as arrays:
        return document, Flows(**arrays)


def pack_flows(flows: Flows) -> bytes:
    """As arrays: cheap enough to save with every design, where documents for 1,000 scenarios are not."""
    buffer = io.BytesIO()
    np.savez(buffer, **{field.name: getattr(flows, field.name) for field in fields(Flows)})
    return buffer.getvalue()


def _document(session: Session, run_id: str, column: InstrumentedAttribute[Document | None]) -> Document:
    run = runs.get(session, run_id)
    document = session.scalar(select(column).where(RunOutput.run_id == run_id))
    if document is None:
        raise _missing(run, column.key)
    return document


def _missing(run: Run, what: str) -> ConflictError:
    if run.status in ACTIVE:
        return ConflictError(f"The run is {run.status} and has no {what} yet.")
    return ConflictError(f"The run has ended ({run.status}) with no {what}.")
