"""The receipt for a signed revision."""

from django.utils.formats import date_format
from django.utils.text import capfirst

from kcportal import documents
from kcportal.comparisons.models import Comparison

from .differences import differences
from .layout import Layout, layout_of, sheets_of
from .models import Revision
from .presentation import NOT_GIVEN, sections


def layout_as_signed(comparison: Comparison, revision: Revision) -> Layout:
    """The visit's layout with all that was signed, including measurands withdrawn and artefacts replaced since."""
    asked = layout_of(comparison, revision.visit)
    asked_keys = [sheet.key for sheet in asked.sheets]
    artefacts = comparison.artefacts.filter(pk__in=[*revision.content.artefacts, *asked_keys])
    later_rounds = {sheet.kind.key for sheet in asked.sheets if sheet.is_later_round}

    shown = set()  # the measurands that are asked for now, and those that were signed
    for sheet in asked.sheets:
        for point in sheet.points:
            shown.add((sheet.kind.key, point.key))
    for artefact in artefacts:
        table = revision.content.table(artefact.pk)
        for key in (*table.points, *table.before_cleaning):
            shown.add((artefact.artefact_type, key))
    hidden = set(asked.protocol.measurands_by_keys()) - shown
    return Layout(asked.visit, asked.protocol, sheets_of(asked.protocol, artefacts, hidden, later_rounds))


def particulars(revision: Revision) -> list[tuple[str, str]]:
    """Who signed what and when, as labels and values for the top of the receipt."""
    visit, laboratory = revision.visit, revision.visit.laboratory
    facts = [
        ("Laboratory", f"{laboratory.name} ({laboratory})" if laboratory.name else str(laboratory)),
        ("Visit", capfirst(visit.which)),
        ("Entered on its behalf by" if revision.on_behalf else "Signed by", revision.signer),
        ("Time", date_format(revision.created_at, "DATETIME_FORMAT")),
    ]
    if revision.reason:
        facts.append(("Reason", revision.reason))
    return facts


def receipt(comparison: Comparison, revision: Revision) -> documents.Document:
    facts = documents.Facts([*particulars(revision), ("SHA-256 of the content", documents.Code(revision.sha256))])
    paper = documents.Facts([("Name", ""), ("Date", ""), ("Signature", "")], form=True)
    layout = layout_as_signed(comparison, revision)
    return documents.Document(
        title=f"Results of {revision.visit.laboratory}",
        identifier=comparison.identifier,
        version=str(revision),
        date=revision.created_at.date(),
        blocks=[facts],
        sections=[
            *_changes(layout, revision),
            *sections(layout, revision.content),
            documents.Section("signature", "Signature, if a paper copy is asked for", [paper]),
        ],
        mark="Confidential",
        title_page=False,
    )


def _changes(layout: Layout, revision: Revision) -> list[documents.Section]:
    earlier = revision.visit.revisions.filter(number=revision.number - 1).first()
    if earlier is None:
        return []
    changed = differences(layout, earlier.content, revision.content)
    if not changed:
        return []
    rows = [[each.where, each.what, each.old or NOT_GIVEN, each.new or NOT_GIVEN] for each in changed]
    columns = [documents.Column(heading) for heading in ("Where", "What", "Before", "After")]
    table = documents.Table("table-changes", "", columns, rows)
    return [documents.Section("changes", f"Changes from revision {earlier.number}", [table])]


def file_name(revision: Revision) -> str:
    visit = revision.visit
    return f"{revision.comparison} {visit.laboratory} set {visit.set.name} step {visit.step} revision {revision.number}"
