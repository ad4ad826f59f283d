"""The material as it stands now. It holds only what an issued report may print."""

from collections.abc import Sequence

from django.utils import timezone

from kcportal.circulation.reading import host_of
from kcportal.comparisons.models import Ballot, Comparison
from kcportal.comparisons.protocol import Protocol
from kcportal.evaluation import checks
from kcportal.evaluation.inputs import Inputs, current_inputs
from kcportal.submissions.results import SignedTable, signed_tables
from kcportal.web.words import in_words

from ..models import Version
from . import circulation, submissions
from .own_content import own_content
from .structs import Material, OptionalParts, Participant


def current_material_and_inputs(comparison: Comparison) -> tuple[Material, Inputs]:
    """All that a draft is made from, out of one reading of what was signed."""
    tables = signed_tables(comparison)
    return current_material(comparison, tables), current_inputs(comparison, tables)


def current_material(comparison: Comparison, tables: Sequence[SignedTable]) -> Material:
    protocol = comparison.protocol
    host = host_of(comparison)
    participants = [
        Participant(acronym=lab.acronym, name=lab.name, country=lab.country, region=lab.region, role=lab.part)
        for lab in comparison.laboratories.taking_part()
    ]
    on_behalf = [signed.revision.visit.laboratory.acronym for signed in tables if signed.revision.on_behalf]

    facilities = tuple(submissions.facilities(comparison, tables))
    corrections = tuple(submissions.corrections(protocol, tables))
    revised = tuple(submissions.revised(comparison))

    # A report rounds a half upward, and the first release did not. The fingerprints go on covering the numbers as that
    # release rounded them, or an upgrade would put its drafts out of date.
    hashed_facilities = facilities
    if _converts_a_budget(protocol, tables):
        hashed_facilities = tuple(submissions.facilities(comparison, tables, halves_up=False))
    hashed_corrections = tuple(submissions.corrections(protocol, tables, halves_up=False))
    hashed_revised = tuple(submissions.revised(comparison, halves_up=False)) if revised else ()

    return Material(
        deadline=comparison.deadline,
        host=host.acronym if host else "",
        words=protocol.words,
        never_cleaned=protocol.never_cleaned,
        identifier=comparison.identifier,
        title=comparison.title,
        **own_content(comparison, list(comparison.wordings.all())),
        options=options_of(comparison),
        participants=tuple(participants),
        schedule=circulation.schedule(comparison),
        events=tuple(circulation.events(comparison)),
        kinds=tuple(circulation.kinds(comparison)),
        conditions=tuple(map(circulation.condition, protocol.conditions)),
        forms=circulation.forms_signed(comparison),
        findings=circulation.inspection_notes(comparison),
        drops=tuple(circulation.drops(comparison)),
        checks=checks_of(comparison),
        passed_over=passed_over_in(comparison),
        is_loaded=comparison.events.filter(kind="routes.recorded").exists(),
        on_behalf=tuple(dict.fromkeys(on_behalf)),
        corrections=corrections,
        hashed_corrections=() if hashed_corrections == corrections else hashed_corrections,
        revised=revised,
        hashed_revised=() if hashed_revised == revised else hashed_revised,
        facilities=facilities,
        beyond_limits=tuple(submissions.beyond_limits(protocol, tables)),
        stated_uncertainties=tuple(submissions.stated_uncertainties(tables)),
        has_type_b=submissions.has_type_b(tables),
        hashed_facilities=() if hashed_facilities == facilities else hashed_facilities,
    )


def _converts_a_budget(protocol: Protocol, tables: Sequence[SignedTable]) -> bool:
    """Whether any uncertainty was signed in another form than the report prints. Only then is one rounded."""
    for signed in tables:
        form = signed.revision.content.form
        if form.expanded or form.relative != protocol.reporting.relative:
            return True
    return False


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


def approvals_of(version: Version) -> tuple[str, ...]:
    """Who approved this Draft B, and when. The report may be published, so it never prints an e-mail address."""
    found = []
    for approval in version.approvals.all():
        on = in_words(timezone.localdate(approval.created_at))
        if approval.elsewhere:
            found.append(f"{version} was approved outside the portal, as recorded on {on}: {approval.elsewhere}")
        else:
            who = "a reviewer" if "@" in approval.who else approval.who
            found.append(f"{version} was approved by {who} on {on}.")
    return tuple(found)


def passed_over_in(comparison: Comparison) -> tuple[str, ...]:
    """What the report says of each laboratory that a ballot was agreed without."""
    sentences = []
    in_agreed_ballots = comparison.passed_over.filter(ballot__state=Ballot.State.AGREED)
    for each in in_agreed_ballots.select_related("ballot", "laboratory"):
        ballot = each.ballot
        opened = in_words(timezone.localdate(ballot.created_at))
        passed = in_words(timezone.localdate(each.created_at))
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
