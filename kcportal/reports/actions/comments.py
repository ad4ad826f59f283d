"""Comments on a section, and their answers. They may tell of results, so neither e-mail nor history holds them."""

from django.core.exceptions import ValidationError
from django.utils import timezone

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, expect, require
from kcportal.comparisons.models import Audience

from ..models import Comment, Version
from ..reading import awaits_draft_b, sees, unanswered_comments
from .versions import generate


@action
def comment(actor: Actor, *, version: Version, section: str, text: str) -> Comment:
    """`section` is a key of the version's outline. The same words again make no second comment."""
    expect(sees(actor, version))
    require(actor.may_comment)
    if version.issued_at is None:
        raise ValidationError("Comments open when this version is issued.")
    if section not in (part["key"] for part in version.outline):
        raise ValidationError({"section": f"{version} has no such section."})
    if not text.strip():
        raise ValidationError({"text": "Write your comment."})
    made, is_new = Comment.objects.get_or_create(
        comparison=actor.comparison,
        version=version,
        section=section,
        user=actor.user,
        text=text.strip(),
        defaults={"who": str(actor)},
    )
    if is_new:
        record(actor, "report.commented", f"Commented on {version}.", Audience.PARTICIPANTS)
        _tell(made, notify.coordinators, f"a comment on {version}", f"{actor} has commented. Please answer.")
    return made


@action
def answer(actor: Actor, *, comment: Comment, text: str) -> Comment:
    """An answer stands once it is given, so a later one is added below it."""
    require(actor.may_evaluate)
    text = text.strip()
    if not text:
        raise ValidationError({"text": "Write your answer."})
    is_repeat = comment.answer == text or comment.answer.endswith(f"\n\n{text}")
    if not is_repeat:
        comment.answer = f"{comment.answer}\n\n{text}".strip()
        comment.answered_by, comment.answered_at = str(actor), timezone.now()
        comment.save(update_fields=["answer", "answered_by", "answered_at"])
        record(actor, "report.answered", f"Answered a comment on {comment.version}.", Audience.PARTICIPANTS)
        text = f"{actor} has answered your comment on {comment.version}."
        _tell(comment, lambda member: member.user == comment.user, "your comment is answered", text)
        if awaits_draft_b(actor.comparison) and not unanswered_comments(actor.comparison).exists():
            generate(actor)
    return comment


def _tell(about: Comment, to: notify.Recipients, subject: str, text: str) -> None:
    notify.notify(about.comparison, to, subject=subject, text=text, path=about.get_absolute_url())
