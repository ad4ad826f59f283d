"""Agreeing the protocol, and naming or abandoning the comparison."""

from functools import partial
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse

from kcportal.web.pages import bind, form_page

from ...access import Actor
from ...actions import protocol as actions
from ...actions.amendments import discard_amendment
from ...actions.lifecycle import abandon_comparison, rename_comparison
from ...amendments import changes_in
from ...forms.protocol.agreeing import AbandonForm, AgreedElsewhereForm, ComparisonNameForm, ProposalForm
from ...guards import member_view, require
from ...models import Ballot, ProtocolVersion
from ...reach import email_to_laboratories, email_to_members
from .reading import address, needs_of

TEXT = "The text of the protocol"  # Nobody proposes, agrees or discards a text that they have not seen.


@member_view
def propose(request: HttpRequest, actor: Actor) -> HttpResponse:
    page = _page(actor)
    return form_page(
        request,
        bind(request, ProposalForm, is_amendment=page["is_amendment"], replaces={TEXT: page["protocol"]}),
        partial(actions.propose_protocol, actor),
        then=Ballot.get_absolute_url,
        message=f"The ballot is open. {email_to_laboratories(actor.comparison)}",
        title=f"Ask the laboratories to agree {page['subject']}",
        lead="Once all laboratories agree, any change needs their agreement again.",
        submit="Open the ballot",
        other_way=True,
        **page,
    )


@member_view
def record_agreement(request: HttpRequest, actor: Actor) -> HttpResponse:
    page = _page(actor)
    return form_page(
        request,
        bind(request, AgreedElsewhereForm, is_amendment=page["is_amendment"], replaces={TEXT: page["protocol"]}),
        partial(actions.record_protocol_agreed_elsewhere, actor),
        then=address(actor),
        message=f"{page['subject'].capitalize()} is agreed. {email_to_laboratories(actor.comparison)}",
        title=f"Record that {page['subject']} was agreed",
        lead="For an agreement at a meeting or by e-mail. Every laboratory can see that you recorded it.",
        submit="Record the agreement",
        **page,
    )


@member_view
def discard(request: HttpRequest, actor: Actor) -> HttpResponse:
    page = _page(actor)
    del page["needs"]
    return form_page(
        request,
        bind(request, forms.Form, replaces={TEXT: page["protocol"]}),
        partial(discard_amendment, actor),
        then=address(actor),
        message="The amendment is discarded.",
        title="Discard the amendment",
        lead="These changes are lost, and the agreed protocol stays as it is.",
        submit="Discard the amendment",
        warning=True,
        **page,
    )


@member_view
def rename(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_coordinate)
    comparison = actor.comparison
    return form_page(
        request,
        bind(request, ComparisonNameForm, initial={"identifier": comparison.identifier, "title": comparison.title}),
        partial(rename_comparison, actor),
        then=address(actor),
        message="The name is saved.",
        template="comparisons/form_page.html",
        title="Rename the comparison",
        lead="Its address stays the same, so links in earlier e-mails still work.",
        cancel_url=address(actor),
    )


@member_view
def abandon(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_coordinate)
    return form_page(
        request,
        bind(request, AbandonForm),
        partial(abandon_comparison, actor),
        then=actor.comparison.get_absolute_url(),
        message=f"The comparison is abandoned. {email_to_members(actor.comparison, 'every member')}",
        template="comparisons/form_page.html",
        title="Abandon the comparison",
        lead="This cannot be undone. The record stays, and nobody sees more than they see now.",
        submit="Abandon the comparison",
        warning=True,
        cancel_url=address(actor),
    )


def _page(actor: Actor) -> dict[str, Any]:
    require(actor.may_coordinate)
    version = actions.working_version(actor.comparison)
    is_amendment = version.state == ProtocolVersion.State.AMENDMENT
    return {
        "template": "comparisons/protocol/agreeing.html",
        "protocol": version.protocol,
        "is_amendment": is_amendment,
        "subject": "the amendment" if is_amendment else "the protocol",
        "changes": changes_in(version) if is_amendment else [],
        "needs": needs_of(actor, version.protocol),
        "cancel_url": version.get_absolute_url() if is_amendment else address(actor),
    }
