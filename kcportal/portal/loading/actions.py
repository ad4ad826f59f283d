"""Loading goes through the same actions as a comparison that is run here, in one transaction."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict
from itertools import product
from uuid import UUID

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from msgspec.structs import replace

import analysis
from kcportal.accounts.models import User
from kcportal.circulation.actions.finished import FinishedVisit, record_finished_routes
from kcportal.circulation.actions.samples import TypedValue, set_assigned_values
from kcportal.circulation.models import Visit
from kcportal.comparisons import link_table
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.files import attach
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison, move_to
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.comparisons.protocol import Correlation, Link, Method, Protocol
from kcportal.comparisons.stages import Stage
from kcportal.evaluation.actions.decisions import exclude
from kcportal.evaluation.actions.evaluations import freeze
from kcportal.evaluation.inputs import current_inputs
from kcportal.sheets import ResultRow
from kcportal.submissions.actions.signing import sign_visits
from kcportal.submissions.cells import written
from kcportal.submissions.content import ArtefactTable, Content
from kcportal.submissions.files.held import HeldFile
from kcportal.submissions.layout import layout_of
from kcportal.submissions.variants import NamedResult, with_results

from .entries import as_text, form_of, loaded_entry
from .table import Keys, LoadedTable, variant_of

LaboratoriesByName = Mapping[str, Laboratory]  # by the table's name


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
    sources: Sequence[HeldFile] = (),
    warn: Callable[[str], None] | None = None,
) -> Actor:
    """It ends in Pre-Draft A. No agreement is made up for its protocol, so the coordinator can still complete that.

    `warn` is told each warning that `kcportal analyse` would give for the table.
    """
    pilot = table.find_pilot(pilot, may_be_host=not method.difference)
    outcome = _evaluate_table(table, method, pilot)
    if warn:
        for warning in outcome.warnings:
            warn(warning)
    protocol = Protocol(
        quantity=quantity,
        unit=table.find_unit(unit),
        artefact_types=table.artefact_types(),
        reporting=form_of(table.results.rows),
        method=_with_reference_lab(method, table, outcome),
        linked_to=linked_to,
        asks_date=table.has_dates and not method.drift,
    )
    actor = create_comparison(user, identifier=identifier, title=title, protocol=protocol)
    labs = _add_laboratories(actor, table, pilot)
    edit_protocol(actor, what="the link table", links=tuple(_links(table, labs)))
    if table.correlations:
        edit_protocol(actor, what="the correlations", correlations=_correlations(table, labs, outcome))
    _keep(actor, sources)
    move_to(actor, Stage.MEASURING, reason="They were made elsewhere, and are loaded from a table.")
    _enter_results(actor, table, labs, pilot)
    if table.assigned:
        set_assigned_values(actor, values=list(_assigned_values(table)))
    move_to(actor, Stage.PRE_DRAFT_A)
    for (lab, reason), measurands in _exclusions(table, outcome).items():
        exclude(actor, laboratory=labs[lab], measurands=measurands, reason=reason)
    inputs = current_inputs(actor.comparison)
    loaded = inputs.evaluate()
    freeze(actor, inputs=inputs, outcome=loaded)
    # Rows that match no result are not stored, so no later evaluation can warn of them.
    for warning in outcome.warnings:
        if warning not in loaded.warnings:
            record(actor, "table.loaded", f"On loading: {warning}", Audience.EVALUATIONS)
    return actor


def _evaluate_table(table: LoadedTable, method: Method, pilot: str) -> analysis.Evaluation:
    """As `kcportal analyse` would."""
    try:
        return analysis.evaluate(
            table.results.to_results(),
            method.options(pilot),
            table.links.to_links() if table.links else None,
            assigned=table.assigned.to_assigned() if table.assigned else None,
            correlations=table.correlations.to_correlations() if table.correlations else None,
        )
    except analysis.AnalysisError as error:
        raise ValidationError(error.reason) from error


def _with_reference_lab(method: Method, table: LoadedTable, outcome: analysis.Evaluation) -> Method:
    """The analysis calls a variant "PTB (IDMS)". In the comparison the one that counts is plain "PTB"."""
    if method.reference_lab in table.labs or method.reference_lab not in outcome.labs:
        return method
    return replace(method, reference_lab=outcome.owners[outcome.labs.index(method.reference_lab)])


def _add_laboratories(actor: Actor, table: LoadedTable, pilot: str) -> LaboratoriesByName:
    link_labs = {row.lab for row in table.link_rows()}
    names = table.labs
    if pilot not in names:  # a host, which has no results
        names = [pilot, *names]
    labs = {}
    for lab in names:
        if lab == pilot:
            kind = Laboratory.Kind.PILOT
        elif lab in link_labs:
            kind = Laboratory.Kind.LINK
        else:
            kind = Laboratory.Kind.PARTICIPANT
        labs[lab] = add_laboratory(actor, acronym=lab, kind=kind)
    actor.comparison.laboratories.update(status=Laboratory.Status.ACCEPTED)
    return labs


def _links(table: LoadedTable, labs: LaboratoriesByName) -> Iterator[Link]:
    for row in table.link_rows():
        kind, point = table.keys_of(row)
        numbers = {name: written(number) for name, number in asdict(row).items() if name in link_table.NUMBERS}
        yield Link(artefact_type=kind, point=point, laboratory=labs[row.lab].pk, **numbers)


def _correlations(
    table: LoadedTable, labs: LaboratoriesByName, outcome: analysis.Evaluation
) -> tuple[Correlation, ...]:
    """Without the rows that match no result, of which the analysis warns."""
    assert table.correlations is not None
    # A laboratory's name stands for all its variants, also where they have become laboratories.
    standing_for = defaultdict(list)
    for given, row in zip(table.results.rows, table.rows, strict=True):
        standing_for[given.lab].append(row.lab)
        if variant_of(given) and table.counts(row):
            standing_for[f"{given.lab} ({variant_of(given)})"].append(row.lab)

    found = {}
    # As in the analysis, a row that names its artefact and point overwrites a more general one.
    for each in sorted(table.correlations.rows, key=lambda each: (bool(each.artefact), bool(each.point))):
        for name in (each.lab, each.other):
            if name in outcome.labs and not standing_for[name]:
                raise ValidationError(f"A correlation is between laboratories, so it cannot be for {name} alone.")
        pairs = product(set(standing_for[each.lab]), set(standing_for[each.other]))
        for lab, other in pairs:
            first, second = sorted((lab, other))  # r(A, B) and r(B, A) are one coefficient
            for kind, point in table.scopes_of(each):
                found[kind, point, first, second] = Correlation(
                    laboratory=labs[lab].pk,
                    other=labs[other].pk,
                    correlation=written(each.correlation),
                    artefact_type=kind,
                    point=point,
                )
    return tuple(found[key] for key in sorted(found))


def _assigned_values(table: LoadedTable) -> Iterator[TypedValue]:
    for row in table.assigned_rows():
        yield TypedValue(table.keys_of(row), row.set, written(row.value), as_text(row.u))


def _keep(actor: Actor, sources: Sequence[HeldFile]) -> None:
    for source in sources:
        file = attach(actor.comparison, name=source.name, content=source.content, audience=Audience.EVALUATIONS)
        record(actor, "table.loaded", f"Loaded {file.name}, with SHA-256 {file.sha256}.", Audience.EVALUATIONS)


def _enter_results(actor: Actor, table: LoadedTable, labs: LaboratoriesByName, pilot: str) -> None:
    """Record each visit of the table as finished, and sign its results on the laboratory's behalf."""
    rows_by_visit = table.rows_by_visit(pilot)
    finished = []
    for (set_name, step, lab), rows in rows_by_visit.items():
        # A table has no serial numbers, so each artefact goes by the name of its set.
        artefacts = [(table.keys_of(row)[0], set_name) for row in rows]
        finished.append(FinishedVisit(set_name, step, labs[lab], artefacts))
    visits = record_finished_routes(actor, visits=finished)
    contents = {}
    for visit, rows in zip(visits, rows_by_visit.values(), strict=True):
        contents[visit] = _content(table, visit, rows)
    sign_visits(actor, contents=contents)


def _content(table: LoadedTable, visit: Visit, rows: Sequence[ResultRow]) -> Content:
    """What the laboratory would have signed for the visit, with its results by further methods."""
    form = form_of(rows)
    artefacts = dict(visit.artefacts.values_list("artefact_type", "pk"))
    tables: dict[UUID, ArtefactTable] = {}
    variants = defaultdict(list)
    for row in rows:
        kind, point_key = table.keys_of(row)
        entry = loaded_entry(row, form)
        if table.counts(row):
            its_table = tables.setdefault(artefacts[kind], ArtefactTable(points={}))
            its_table.points[point_key] = entry
        if variant_of(row):
            variants[kind, point_key].append(NamedResult(variant_of(row), entry, table.counts(row)))
    content = Content(artefacts=tables, reporting=form)
    if variants:
        for sheet in layout_of(visit.comparison, visit).sheets:
            for point in sheet.points:
                results = variants.get((sheet.kind.key, point.key))
                if results:
                    content = with_results(content, sheet, point, results)
    return content


def _exclusions(table: LoadedTable, outcome: analysis.Evaluation) -> dict[tuple[str, str], list[Keys]]:
    """The measurands to leave out of the reference value, by laboratory and reason."""
    found = defaultdict(list)
    marked = [(row.lab, table.keys_of(row)) for row in table.rows if table.counts(row) and not row.included]
    for lab, keys in dict.fromkeys(marked):
        found[lab, "Marked as excluded in the table that was loaded."].append(keys)
    # The portal's evaluation never excludes by itself, so what the outlier rule finds is recorded as a decision.
    for measurand, lab in np.argwhere(outcome.outlier):
        reason = f"Outlier: |d|/U exceeded {outcome.options.outliers:g}."
        name = outcome.labs[lab]
        if name not in table.labs:  # a variant, such as "PTB (IDMS)"
            name = outcome.owners[lab]
        keys = table.keys[outcome.measurands[measurand]]
        found[name, reason].append(keys)
    return found
