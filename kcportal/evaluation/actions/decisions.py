"""What the coordinator keeps out of the evaluation, always with a reason."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from kcportal.circulation.models import Artefact, Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.guards import action, require, require_reason
from kcportal.comparisons.models import Audience, Laboratory
from kcportal.record.measurand import at_point

from ..models import Drop, Exclusion

GIVE_REASON = "Give the reason. The report prints it."


@action
def exclude(actor: Actor, *, laboratory: Laboratory, measurands: Sequence[tuple[str, str]], reason: str) -> None:
    """Measurands are given by the protocol's keys of artefact type and point."""
    require(actor.may_evaluate)
    require_reason(reason, GIVE_REASON)
    names = _names(actor, measurands)
    for kind, point in measurands:
        Exclusion.objects.update_or_create(
            comparison=actor.comparison,
            laboratory=laboratory,
            artefact_type=kind,
            point=point,
            defaults={"reason": reason.strip()},
        )
    text = f"Excluded {laboratory} from the reference value of {names}: {reason}"
    record(actor, "result.excluded", text, Audience.EXCLUSIONS, laboratory)


@action
def include_again(actor: Actor, *, exclusion: Exclusion) -> None:
    require(actor.may_evaluate)
    names = _names(actor, [(exclusion.artefact_type, exclusion.point)])
    text = f"Included {exclusion.laboratory} again in the reference value of {names}."
    record(actor, "result.included", text, Audience.EXCLUSIONS, exclusion.laboratory)
    exclusion.delete()


@action
def drop(actor: Actor, *, reason: str, artefact: Artefact | None = None, visit: Visit | None = None) -> Drop:
    """Once Draft A is issued, results leave the evaluation only by a ballot."""
    require(actor.may_drop)
    require_reason(reason, GIVE_REASON)
    if artefact is None and visit is None:
        raise ValidationError(actor.comparison.protocol.words.say("Choose the artefact or the visit to drop."))
    if artefact and visit and not visit.artefacts.contains(artefact):
        raise ValidationError(f"{artefact.label} was not part of that visit.")
    dropped, _ = Drop.objects.update_or_create(
        comparison=actor.comparison, artefact=artefact, visit=visit, defaults={"reason": reason.strip()}
    )
    laboratory = visit.laboratory if visit else None
    text = f"Dropped from the evaluation: {dropped.label_in(actor.comparison.protocol)}. {reason}"
    record(actor, "results.dropped", text, Audience.EXCLUSIONS, laboratory)
    return dropped


@action
def undo_drop(actor: Actor, *, dropped: Drop) -> None:
    require(actor.may_drop)
    laboratory = dropped.visit.laboratory if dropped.visit else None
    text = f"Took back into the evaluation: {dropped.label_in(actor.comparison.protocol)}."
    record(actor, "results.restored", text, Audience.EXCLUSIONS, laboratory)
    dropped.delete()


def _names(actor: Actor, measurands: Sequence[tuple[str, str]]) -> str:
    known = actor.comparison.protocol.measurands_by_keys()
    if not measurands or not known.keys() >= set(measurands):
        raise ValidationError({"measurands": "Choose at least one of the protocol's measurands."})
    return ", ".join(at_point(*known[keys].names) for keys in measurands)
