"""Loading goes through the same actions as a comparison that is run here, in one transaction."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction

import analysis
from kcportal.accounts.models import User
from kcportal.circulation.actions.finished import FinishedVisit, record_finished_routes
from kcportal.comparisons import link_table
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison, move_to
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.comparisons.protocol import Link, Method, Protocol
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.decisions import exclude
from kcportal.evaluation.actions.evaluations import freeze
from kcportal.evaluation.inputs import current_inputs
from kcportal.submissions.actions.signing import sign_results
from kcportal.submissions.building import content_of
from kcportal.submissions.cells import written
from kcportal.submissions.files.held import Held

from .entries import entry_of, form_of
from .table import Keys, LoadedTable

Laboratories = Mapping[str, Laboratory]  # by the table's name


@transaction.atomic
def load_comparison(
    user: User | None,
    table: LoadedTable,
    *,
    identifier: str,
    pilot: str,
    method: Method,
    title: str = "",
    quantity: str = "",
    unit: str = "",
    linked_to: str = "",
    sources: Sequence[Held] = (),
) -> Actor:
    """It ends in Pre-Draft A. No agreement is made up for its protocol, so the coordinator can still complete that."""
    pilot = table.find_pilot(pilot)
    outcome = evaluate_table(table, method, pilot)
    protocol = Protocol(
        quantity=quantity,
        unit=table.find_unit(unit),
        artefact_types=table.artefact_types(),
        reporting=form_of(table.results.rows),
        method=method,
        linked_to=linked_to,
    )
    actor = create_comparison(user, identifier=identifier, title=title, protocol=protocol)
    labs = _add_laboratories(actor, table, pilot)
    edit_protocol(actor, what="the link table", links=tuple(_links(table, labs)))
    _keep(actor, sources)
    move_to(actor, Stage.MEASURING, reason="They were made elsewhere, and are loaded from a table.")
    _enter_results(actor, table, labs, pilot)
    move_to(actor, Stage.PRE_DRAFT_A)
    for (lab, reason), measurands in _exclusions(table, outcome).items():
        exclude(actor, laboratory=labs[lab], measurands=measurands, reason=reason)
    inputs = current_inputs(actor.comparison)
    freeze(actor, inputs=inputs, outcome=inputs.evaluate())
    return actor


def evaluate_table(table: LoadedTable, method: Method, pilot: str) -> analysis.Evaluation:
    """As `kcportal analyse` would."""
    try:
        links = table.links.to_links() if table.links else None
        return analysis.evaluate(table.results.to_results(), method.options(pilot), links)
    except analysis.AnalysisError as error:
        raise ValidationError(error.reason) from error


def _add_laboratories(actor: Actor, table: LoadedTable, pilot: str) -> Laboratories:
    link_labs = {row.lab for row in table.link_rows()}
    labs = {}
    for lab in table.labs:
        if lab == pilot:
            kind = Laboratory.Kind.PILOT
        elif lab in link_labs:
            kind = Laboratory.Kind.LINK
        else:
            kind = Laboratory.Kind.PARTICIPANT
        labs[lab] = add_laboratory(actor, acronym=lab, kind=kind)
    actor.comparison.laboratories.update(status=Laboratory.Status.ACCEPTED)
    return labs


def _links(table: LoadedTable, labs: Laboratories) -> Iterator[Link]:
    for row in table.link_rows():
        kind, point = table.keys_of(row)
        numbers = {name: written(number) for name, number in asdict(row).items() if name in link_table.NUMBERS}
        yield Link(artefact_type=kind, point=point, laboratory=labs[row.lab].pk, **numbers)


def _keep(actor: Actor, sources: Sequence[Held]) -> None:
    for source in sources:
        file = attach(actor.comparison, name=source.name, content=source.content, audience=Audience.EVALUATIONS)
        record(actor, "table.loaded", f"Loaded {file.name}, with SHA-256 {file.sha256}.", Audience.EVALUATIONS)


def _enter_results(actor: Actor, table: LoadedTable, labs: Laboratories, pilot: str) -> None:
    """Record each visit of the table as finished, and sign its results on the laboratory's behalf."""
    rows_by_visit = table.rows_by_visit(pilot)
    finished = []
    for (set_name, step, lab), rows in rows_by_visit.items():
        # A table has no serial numbers, so each artefact goes by the name of its set.
        artefacts = [(table.keys_of(row)[0], set_name) for row in rows]
        finished.append(FinishedVisit(set_name, step, labs[lab], artefacts))
    visits = record_finished_routes(actor, visits=finished)
    for visit, rows in zip(visits, rows_by_visit.values(), strict=True):
        form = form_of(rows)
        entries = {table.keys_of(row): entry_of(row, form) for row in rows}
        sign_results(actor, visit=visit, content=content_of(visit, entries, reporting=form))


def _exclusions(table: LoadedTable, outcome: analysis.Evaluation) -> dict[tuple[str, str], list[Keys]]:
    """The measurands, by laboratory and reason."""
    found = defaultdict(list)
    marked = [(row.lab, table.keys_of(row)) for row in table.results.rows if not row.included]
    for lab, keys in dict.fromkeys(marked):
        found[lab, "Marked as excluded in the table that was loaded."].append(keys)
    # The portal's evaluation never excludes by itself, so what the outlier rule finds is recorded as a decision.
    for measurand, lab in np.argwhere(outcome.outlier):
        reason = f"Outlier: |d|/U exceeded {outcome.options.outliers:g}."
        found[outcome.labs[lab], reason].append(table.keys[outcome.measurands[measurand]])
    return found
