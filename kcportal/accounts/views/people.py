"""The administrator's pages."""

from functools import partial

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.conf import settings
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from kcportal.accounts import administration
from kcportal.accounts.forms import InvitationForm, RightsForm
from kcportal.accounts.models import AccountEvent, SiteInvitation, User
from kcportal.accounts.sessions import signed_in
from kcportal.jobs.mail import site_fault
from kcportal.web.pages import act, bind, form_page

PEOPLE_PER_PAGE = 50


def index(request: HttpRequest) -> HttpResponse:
    signed_in_administrator(request)
    search = request.GET.get("search", "").strip()
    second_factors = Authenticator.objects.filter(user=OuterRef("pk"))
    people = User.objects.filter(Q(email__icontains=search) | Q(name__icontains=search))
    people = people.annotate(has_second_factor=Exists(second_factors))
    page = Paginator(people, PEOPLE_PER_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "search": search, "invitations": SiteInvitation.objects.all()}
    return render(request, "accounts/people.html", context)


def invite(request: HttpRequest) -> HttpResponse:
    return form_page(
        request,
        bind(request, InvitationForm),
        partial(administration.invite, actor=signed_in_administrator(request)),
        then=lambda link: _invited(request, link),
        message=_how_the_invitation_goes(),
        title="Invite a coordinator",
        lead="They get an account that can create comparisons. Participants are invited from within a comparison.",
        submit="Invite",
        cancel_url=reverse("accounts:people"),
    )


@require_POST
def withdraw_invitation(request: HttpRequest, invitation_id: int) -> HttpResponse:
    actor = signed_in_administrator(request)
    invitation = get_object_or_404(SiteInvitation, pk=invitation_id)
    withdraw = partial(administration.withdraw_invitation, actor=actor, invitation=invitation)
    return act(
        request, withdraw, then=reverse("accounts:people"), message=f"The link for {invitation} no longer works."
    )


def person(request: HttpRequest, person_id: int) -> HttpResponse:
    actor, person = administrator_and_person(request, person_id)
    return form_page(
        request,
        bind(request, RightsForm, initial={"rights": person.rights}),
        partial(administration.set_rights, actor=actor, person=person),
        then=request.path,
        message="The rights are saved.",
        template="accounts/person.html",
        person=person,
        has_second_factor=is_mfa_enabled(person),
        events=AccountEvent.objects.filter(person=person),
    )


@require_POST
def reset_second_factor(request: HttpRequest, person_id: int) -> HttpResponse:
    actor, person = administrator_and_person(request, person_id)
    return act(
        request,
        partial(administration.reset_second_factor, actor=actor, person=person),
        then=reverse("accounts:person", args=[person_id]),
        message="Two-factor sign-in is off. They can sign in with their password and set it up again.",
    )


@require_safe
def history(request: HttpRequest) -> HttpResponse:
    signed_in_administrator(request)
    search = request.GET.get("search", "").replace("\x00", "").strip()
    matches = Q(who__icontains=search) | Q(whom__icontains=search) | Q(text__icontains=search)
    page = Paginator(AccountEvent.objects.filter(matches), PEOPLE_PER_PAGE).get_page(request.GET.get("page"))
    return render(request, "accounts/history.html", {"page": page, "search": search})


def signed_in_administrator(request: HttpRequest) -> User:
    actor = signed_in(request)
    administration.require_administrator(actor)
    return actor


def administrator_and_person(request: HttpRequest, person_id: int) -> tuple[User, User]:
    # The right is checked first, so that a 404 tells nobody else which accounts exist.
    return signed_in_administrator(request), get_object_or_404(User, pk=person_id)


def _invited(request: HttpRequest, link: str) -> str | HttpResponse:
    """Where mail can carry the link, only the address's owner gets to see it."""
    if settings.MAIL_SERVER_SET:
        return reverse("accounts:people")
    return render(request, "accounts/invited.html", {"link": link})


def _how_the_invitation_goes() -> str:
    if not settings.MAIL_SERVER_SET:
        return ""  # the next page shows the link
    if site_fault():
        return "The invitation waits, because this site’s mail is held up."
    return "The invitation is on its way."
