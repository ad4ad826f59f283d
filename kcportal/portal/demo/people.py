"""The demo's accounts, each named for its role or its laboratory. None has a password."""

from kcportal.accounts.models import User
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.models import Comparison, Laboratory, Role


def account(key: str) -> User:
    """The key is a role, or a laboratory's acronym in lower case."""
    name = f"Participant {key.upper()}" if key.startswith("lab-") else key.title()
    details = {
        "name": name,
        "is_administrator": key == "administrator",
        "can_create_comparisons": key == "coordinator",
    }
    return User.objects.get_or_create(email=f"{key}@example.org", defaults=details)[0]


def join(comparison: Comparison, key: str, laboratory: Laboratory | None = None) -> Actor:
    """As one of this laboratory's people, or with none as a reviewer."""
    role = laboratory.role if laboratory else Role.REVIEWER
    return Actor.of(add_member(Actor.operator(comparison), user=account(key), role=role, laboratory=laboratory))
