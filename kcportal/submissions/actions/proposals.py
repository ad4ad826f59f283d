"""Changing or withdrawing results after Draft A, which takes every laboratory's agreement."""

from collections.abc import Mapping

from django.core.exceptions import ValidationError
from django.urls import reverse
from msgspec.structs import replace

from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.ballots import drop_ballot, open_ballot
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.models import Ballot, Laboratory

from ..content import Content
from ..drafts import current_revision
from ..models import Proposal, Revision
from .announcing import announce
from .drafts import clear_draft
from .signing import add_revision, shown_draft, signable, signature_of


@action
def propose_change(actor: Actor, *, visit: Visit, content: Content, reason: str) -> Ballot:
    """Open a ballot on new results for this visit, in place of any proposal for it that is still open."""
    require(actor.may_propose_change_for(visit.laboratory))
    content = signable(actor, visit, content)
    current = current_revision(visit)
    if current and current.sha256 == content.sha256():
        raise ValidationError("Nothing differs from the signed results, so there is nothing to agree.")
    return _propose(actor, f"a change of the results of {visit.laboratory}", {visit: content}, reason)


@action
def propose_draft(actor: Actor, *, visit: Visit, sha256: str, reason: str) -> Ballot:
    """The draft stays until the change is agreed, so that an objection can be met without typing it again."""
    require(actor.may_propose_change_for(visit.laboratory))
    return propose_change(actor, visit=visit, content=shown_draft(actor, visit, sha256), reason=reason)


@action
def propose_withdrawal(actor: Actor, *, laboratory: Laboratory, reason: str) -> Ballot:
    """Open a ballot on withdrawing all the laboratory's results. To withdraw some, propose a change without them."""
    require(actor.may_propose_change_for(laboratory))
    if laboratory.is_pilot:  # its measurements link the other laboratories' to each other
        raise ValidationError("The pilot cannot withdraw all its results. Propose a change that leaves some out.")
    signed = Revision.objects.current().filter(visit__laboratory=laboratory).select_related("visit")
    emptied = {each.visit: replace(each.content, artefacts={}) for each in signed if each.content.artefacts}
    if not emptied:
        raise ValidationError(f"{laboratory} has no results to withdraw.")
    return _propose(actor, f"the withdrawal of the results of {laboratory}", emptied, reason)


def _propose(actor: Actor, subject: str, contents: Mapping[Visit, Content], reason: str) -> Ballot:
    require_reason(reason, "Give the reason. All laboratories read it, and the report prints it.")
    still_open = list(Ballot.objects.filter(state=Ballot.State.OPEN, proposals__visit__in=contents).distinct())
    for earlier in still_open:
        proposed = {each.visit: each.content for each in earlier.proposals.all()}
        if proposed == contents and earlier.description == reason.strip():
            return earlier  # sent twice: the votes that are already cast stay
        drop_ballot(actor, earlier)
    ballot = open_ballot(actor, kind=Ballot.Kind.CHANGE, subject=subject, subject_path="", description=reason.strip())
    ballot.subject_path = reverse("submissions:change", args=[actor.comparison.slug, ballot.pk])
    ballot.save(update_fields=["subject_path"])
    for visit, content in contents.items():
        Proposal.objects.create(
            comparison=actor.comparison,
            ballot=ballot,
            visit=visit,
            replaces=current_revision(visit),
            data=content.as_data(),
            **signature_of(actor, visit, reason),
        )
    return ballot


def apply_agreed_change(actor: Actor, ballot: Ballot) -> None:
    """A step of the vote that completes the ballot: each proposal becomes a revision, signed by its proposer."""
    for proposal in ballot.proposals.all():
        signature = {name: getattr(proposal, name) for name in ("user", "signer", "reason", "on_behalf", "ballot")}
        revision = add_revision(actor, proposal.visit, proposal.content, **signature)
        announce(actor.comparison, [revision])
        # Anything typed after the proposal is not part of it, and stays a draft.
        for draft in proposal.visit.drafts.filter(on_behalf=proposal.on_behalf, saved_at__lte=proposal.created_at):
            clear_draft(draft, revision)
