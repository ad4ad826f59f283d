"""Telling people that results were signed: one e-mail a laboratory, however many visits it signed at once."""

from collections.abc import Iterable

from django.urls import reverse

from kcportal.comparisons import notify
from kcportal.comparisons.guards import overseers_in
from kcportal.comparisons.models import Comparison, Laboratory

from ..models import Revision


def described(revision: Revision) -> str:
    did = f"entered on behalf of {revision.visit.laboratory}" if revision.on_behalf else "signed"
    return f"{revision.visit}: revision {revision.number} of the results was {did} by {revision.signer}."


def announce(comparison: Comparison, revisions: Iterable[Revision]) -> None:
    """Send the e-mails for the revisions that one signature made."""
    by_laboratory: dict[Laboratory, list[Revision]] = {}
    for revision in revisions:
        by_laboratory.setdefault(revision.visit.laboratory, []).append(revision)
    for laboratory, own in by_laboratory.items():
        _write(comparison, laboratory, own)


def _write(comparison: Comparison, laboratory: Laboratory, revisions: list[Revision]) -> None:
    first, *more = revisions
    text = "\n".join(map(described, revisions))
    path = reverse("submissions:index", args=[comparison.slug]) if more else first.get_absolute_url()
    did = "corrected" if all(revision.number > 1 for revision in revisions) else "signed"
    if first.on_behalf:
        advice = "Please check them, and correct them if they are wrong."
    elif more:
        advice = "Each visit's receipt is here:"
    else:
        advice = "The receipt, also as a PDF to keep:"
    members = overseers_in(comparison, with_people_of=[laboratory])
    notify.notify(
        comparison,
        notify.people_of(laboratory),
        subject="results were entered on your behalf" if first.on_behalf else f"your results are {did}",
        text=f"{text}\n\n{advice}",
        path=path,
        among=members,
    )
    # Those who run the comparison need no word of what they entered or measured themselves.
    if not first.on_behalf and not laboratory.is_pilot:
        notify.notify(
            comparison,
            lambda member: member.sees_all_results and not member.works_for(laboratory),
            subject=f"{laboratory} has {did} results",
            text=text,
            path=path,
            among=members,
        )
