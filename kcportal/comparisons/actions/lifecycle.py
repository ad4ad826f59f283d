"""Creating a comparison, and moving it from stage to stage."""

from copy import copy

import msgspec
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils import timezone
from django.utils.text import slugify

from kcportal.accounts.models import User

from .. import notify
from ..access import Actor
from ..audit import record
from ..guards import action, expect, require, require_reason
from ..models import Audience, Ballot, Comparison, Member, ProtocolVersion
from ..protocol import Protocol
from ..stages import MOVES, Stage
from .laboratories import add_laboratory

COPIED = ("acronym", "name", "country", "region", "address", "contacts", "kind")  # of a laboratory


def require_creator(user: User | None) -> None:
    require(user is None or user.can_create_comparisons, "Ask the site's administrator to let you create comparisons.")


@transaction.atomic
def create_comparison(user: User | None, *, identifier: str, title: str = "", protocol: Protocol) -> Actor:
    """Its creator is its first coordinator. No user means the operator at the command line."""
    require_creator(user)
    comparison = Comparison(identifier=identifier.strip(), title=title, slug=_free_slug(identifier))
    comparison.sealed = protocol.sealed
    _save_named(comparison)
    ProtocolVersion.objects.create(comparison=comparison, data=msgspec.to_builtins(protocol))
    if user is None:
        actor = Actor.operator(comparison)
    else:
        actor = Actor.of(Member.objects.create(comparison=comparison, user=user, is_coordinator=True))
    record(actor, "comparison.created", f"Created {comparison}.", Audience.MEMBERS)
    return actor


@transaction.atomic
def copy_comparison(source: Actor, *, identifier: str, title: str = "", laboratories: bool = False) -> Actor:
    """Start a comparison from another's protocol, and return its creator as an actor in the new one.

    The link is left out, because it held for the earlier comparison alone. People are never copied.
    """
    expect(source.sees(Audience.MEMBERS))
    protocol = msgspec.structs.replace(source.comparison.protocol, linked_to="", links=(), correlations=())
    actor = create_comparison(source.user, identifier=identifier, title=title, protocol=protocol)
    if laboratories:
        for details in source.comparison.laboratories.taking_part().values(*COPIED):
            add_laboratory(actor, **details)
    return actor


@action
def rename_comparison(actor: Actor, *, identifier: str, title: str) -> None:
    """Its address stays, so that links in old e-mails still work."""
    require(actor.may_coordinate)
    comparison = actor.comparison
    if (identifier, title) != (comparison.identifier, comparison.title):
        renamed = copy(comparison)  # so that a page does not show a name that was refused
        renamed.identifier, renamed.title = identifier.strip(), title
        _save_named(renamed)
        comparison.refresh_from_db()
        name = f"{comparison}: {title}" if title else comparison
        record(actor, "comparison.renamed", f"Named the comparison {name}.", Audience.MEMBERS)


@action
def abandon_comparison(actor: Actor, *, reason: str) -> None:
    require(actor.may_coordinate)
    require_reason(reason, "Say why the comparison is abandoned.")
    actor.comparison.ballots.filter(state=Ballot.State.OPEN).update(state=Ballot.State.CLOSED, ended_at=timezone.now())
    move_to(actor, Stage.ABANDONED, reason=reason)
    text = "The comparison is abandoned, and nothing more is asked of you. Its history gives the reason."
    notify.notify(actor.comparison, lambda member: True, subject="abandoned", text=text)


def move_to(actor: Actor, stage: Stage, *, reason: str = "") -> None:
    """A step of the action that earns the new stage, which checks the right."""
    comparison = actor.comparison
    move = MOVES.get((Stage(comparison.stage), stage))
    if move is None:
        raise ValidationError(f"The comparison cannot go from {comparison.get_stage_display()} to {stage.label}.")
    comparison.stage = stage
    if stage == Stage.DRAFT_A:
        comparison.draft_a_issued_at = timezone.now()
    comparison.save(update_fields=["stage", "draft_a_issued_at"])
    record(actor, f"stage.{stage}", f"{move}. {reason}".strip(), Audience.MEMBERS)


def _free_slug(identifier: str) -> str:
    """The comparison's name in addresses: "CCPR-K6.2010" gives "ccpr-k6-2010", with a number added if that is taken."""
    hyphenated = "".join(letter if letter.isalnum() else "-" for letter in identifier)  # slugify would drop a dot
    stem = slugify(hyphenated)[:100] or "comparison"
    slug, number = stem, 1
    while Comparison.objects.filter(slug=slug).exists():
        number += 1
        slug = f"{stem}-{number}"
    return slug


def _save_named(comparison: Comparison) -> None:
    comparison.clean_fields()
    try:
        with transaction.atomic():
            comparison.save()
    except IntegrityError:
        taken = f"A comparison named {comparison} exists already. Choose another identifier."
        raise ValidationError({"identifier": taken}) from None
