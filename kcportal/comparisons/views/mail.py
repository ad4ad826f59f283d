"""The comparison's mail that has bounced or still waits."""

from dataclasses import dataclass
from datetime import datetime

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from kcportal.jobs.models import Mail
from kcportal.web.pages import act

from ..access import Actor
from ..actions.mail import discard_bounced_mail, held_up_in, send_mail_again
from ..guards import expect, member_view


@dataclass
class HeldUpAddress:
    """The page shows no subject or text, which may tell of what a sealed protocol hides from the coordinator."""

    email: str
    since: datetime
    count: int = 0
    problem: str = ""
    bounced: bool = False
    site_at_fault: bool = False


@member_view
def held_up(request: HttpRequest, actor: Actor) -> HttpResponse:
    expect(actor.may_manage_members)
    if email := request.POST.get("send", "").replace("\0", ""):
        message = f"The mail to {email} will be tried again in a moment."
        return act(request, lambda: send_mail_again(actor, email=email), then=request.path, message=message)
    if email := request.POST.get("discard", "").replace("\0", ""):
        message = f"The mail that bounced from {email} is discarded."
        return act(request, lambda: discard_bounced_mail(actor, email=email), then=request.path, message=message)

    addresses: dict[str, HeldUpAddress] = {}
    for mail in held_up_in(actor):
        address = addresses.setdefault(mail.to, HeldUpAddress(mail.to, since=mail.created_at))
        address.count += 1
        address.problem = mail.problem or address.problem
        address.bounced |= mail.state == Mail.State.REFUSED
        address.site_at_fault |= mail.site_at_fault
    context = {"title": "Mail that has not arrived", "addresses": list(addresses.values())}
    return render(request, "comparisons/people/mail.html", context)
