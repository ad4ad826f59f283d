from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from kcportal.cli import CommandError

from ._site import operator_of

if TYPE_CHECKING:
    from kcportal.accounts.models import User
    from kcportal.comparisons.models import Comparison, Laboratory

HELP = "Add a member to a comparison, and print a link to set a password, or an API token."
NEEDS_SITE = True
ROLES = ("participant", "pilot", "coordinator", "reviewer")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("email", metavar="EMAIL", help="the person's address; an account is made if there is none")
    parser.add_argument("--comparison", metavar="ID", required=True, help="the comparison's identifier")
    parser.add_argument("--role", required=True, type=str.lower, choices=ROLES)
    parser.add_argument("--lab", help="their laboratory's acronym; a pilot's is the pilot laboratory")
    parser.add_argument("--token", action="store_true", help="print a new API token as the last line")


def run(arguments: Namespace) -> None:
    from django.db import transaction

    from kcportal.accounts.actions import create_token
    from kcportal.comparisons.actions.members import add_member
    from kcportal.comparisons.models import Role

    operator = operator_of(arguments.comparison)
    with transaction.atomic():
        user = _account(arguments.email)
        laboratory = _laboratory(operator.comparison, user, arguments.role, arguments.lab)
        member = add_member(operator, user=user, role=Role(arguments.role), laboratory=laboratory)
        token = create_token(user=user, name="kcportal adduser") if arguments.token else None
    where = f" for {member.laboratory}" if member.laboratory else ""
    print(f"{user.email} is {arguments.role}{where} in {operator.comparison}.")
    print(f"Their API token, which is not shown again:\n{token}" if token else _how_to_sign_in(user))


def _account(email: str) -> "User":
    """The account with this address, which is made if there is none."""
    from django.core.exceptions import ValidationError

    from kcportal.accounts.actions import create_user
    from kcportal.accounts.models import User, normal_email

    try:
        user = User.objects.filter(email=normal_email(email)).first() or create_user(email=email)
    except ValidationError:
        raise CommandError(f"{email!r} is not an e-mail address.") from None
    if not user.is_active:
        raise CommandError(f"The account of {user.email} is deactivated. An administrator can reactivate it.")
    return user


def _laboratory(comparison: "Comparison", user: "User", role: str, acronym: str | None) -> "Laboratory | None":
    """The one that is named, or else the one that the role implies. A coordinator or reviewer needs none."""
    laboratories = list(comparison.laboratories.all())
    known = f"{comparison} has: {', '.join(map(str, laboratories)) or 'none'}."
    if acronym is not None:
        found = [each for each in laboratories if each.acronym.casefold() == acronym.strip().casefold()]
        missing = f"There is no laboratory named {acronym}. {known}"
    elif role == "pilot":
        found = [each for each in laboratories if each.is_pilot]
        missing = f"{comparison} has no pilot laboratory yet."
    elif role == "participant":
        found = list(comparison.laboratories.filter(members__user=user))
        missing = f"A participant needs --lab. {known}"
    else:
        return None
    if not found:
        raise CommandError(missing)
    return found[0]


def _how_to_sign_in(user: "User") -> str:
    from django.conf import settings

    from kcportal.accounts.links import set_password_path

    if path := set_password_path(user):
        return f"They set their password with this link, which works once:\n{settings.SITE_URL}{path}"
    return f"The account exists since {user.joined_at:%Y-%m-%d}, in the name of {user}, and keeps its password."
