"""The material as it stands now. It holds only what an issued report may print."""

from django.utils import timezone

from kcportal.circulation.reading import host_of
from kcportal.comparisons.models import Ballot, Comparison
from kcportal.evaluation import checks
from kcportal.submissions.results import signed_tables
from kcportal.web.words import in_words

from . import circulation, submissions
from .own_content import own_content
from .structs import Material, OptionalParts, Participant


def current_material(comparison: Comparison) -> Material:
    tables = signed_tables(comparison)
    entered = (signed.revision.visit.laboratory.acronym for signed in tables if signed.revision.on_behalf)
    host = host_of(comparison)
    facilities = hashed = tuple(submissions.facilities(comparison, tables))
    forms = {comparison.protocol.reporting.relative, *(signed.revision.content.form.relative for signed in tables)}
    if len(forms) > 1 or any(signed.revision.content.form.expanded for signed in tables):  # only then is any converted
        hashed = tuple(submissions.facilities(comparison, tables, halves_up=False))
    corrections = tuple(submissions.corrections(comparison.protocol, tables))
    hashed_corrections = tuple(submissions.corrections(comparison.protocol, tables, halves_up=False))
    revised = tuple(submissions.revised(comparison))
    hashed_revised = tuple(submissions.revised(comparison, halves_up=False)) if revised else ()
    return Material(
        deadline=comparison.deadline,
        host=host.acronym if host else "",
        words=comparison.protocol.words,
        never_cleaned=comparison.protocol.never_cleaned,
        identifier=comparison.identifier,
        title=comparison.title,
        **own_content(comparison, list(comparison.wordings.all())),
        options=options_of(comparison),
        participants=tuple(
            Participant(acronym=lab.acronym, name=lab.name, country=lab.country, region=lab.region, role=lab.part)
            for lab in comparison.laboratories.taking_part()
        ),
        schedule=circulation.schedule(comparison),
        events=tuple(circulation.events(comparison)),
        kinds=tuple(circulation.kinds(comparison)),
        conditions=tuple(map(circulation.condition, comparison.protocol.conditions)),
        forms=circulation.forms_signed(comparison),
        findings=circulation.findings(comparison),
        drops=tuple(circulation.drops(comparison)),
        checks=checks_of(comparison),
        passed_over=passed_over_in(comparison),
        is_loaded=comparison.events.filter(kind="routes.recorded").exists(),
        on_behalf=tuple(dict.fromkeys(entered)),
        corrections=corrections,
        hashed_corrections=() if hashed_corrections == corrections else hashed_corrections,
        revised=revised,
        hashed_revised=() if hashed_revised == revised else hashed_revised,
        facilities=facilities,
        hashed_facilities=() if hashed == facilities else hashed,
    )


def options_of(comparison: Comparison) -> OptionalParts:
    choice = comparison.report_choices.first()
    return choice.options if choice else OptionalParts()


def checks_of(comparison: Comparison) -> tuple[tuple[str, str], ...]:
    """The title of each check before Draft A, and how it ended.

    They are told as they stood when Draft A-1 was issued. Before that there is nothing to print until all have ended.
    """
    if first := comparison.issues.last():
        return tuple((title, account) for title, account in first.checks)
    if checks.outstanding(comparison):
        return ()
    return tuple(checks.summary(comparison))


def passed_over_in(comparison: Comparison) -> tuple[str, ...]:
    """What the report says of each laboratory that a ballot was agreed without."""
    sentences = []
    for each in comparison.passed_over.filter(ballot__state=Ballot.State.AGREED).select_related("ballot", "laboratory"):
        ballot = each.ballot
        opened, passed = (in_words(timezone.localdate(at)) for at in (ballot.created_at, each.created_at))
        text = (
            f"{each.laboratory} did not answer the ballot on {ballot.subject}, which opened on {opened}. "
            f"The coordinator passed it over on {passed}, and the ballot was agreed without it."
        )
        # Otherwise an objection could be made to vanish by closing its ballot and opening another.
        earlier = each.laboratory.votes.filter(ballot__kind=ballot.kind, ballot__created_at__lt=ballot.created_at)
        last = earlier.select_related("ballot").last()
        if last and not last.agrees:
            text += f" It had objected in an earlier ballot, on {last.ballot.subject}."
        sentences.append(f"{text} Reason: {each.reason}")
    return tuple(sentences)
