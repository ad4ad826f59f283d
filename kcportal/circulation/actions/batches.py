"""Many sets in one action, for a pilot who finds nothing to report on any. One refusal undoes them all."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date

from django.core.exceptions import ValidationError

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import action, require
from kcportal.comparisons.models import Laboratory

from ..models import Visit
from .forms import record_departure, record_receipt


@action
def receive_sets(actor: Actor, *, visits: Sequence[Visit], received_on: date, signature: str) -> None:
    require(actor.may_run_circulation)
    for visit in _some(visits):
        with _naming(visit):
            record_receipt(actor, visit=visit, received_on=received_on, signature=signature, incomplete=False)


@action
def dispatch_sets(
    actor: Actor,
    *,
    visits: Sequence[Visit],
    departed_on: date,
    signature: str,
    carrier: str = "",
    tracking: Mapping[Visit, str] | None = None,
    carnets: Mapping[Visit, str] | None = None,
    shift_later: bool = False,
    addresses: Mapping[Laboratory, str] | None = None,
) -> None:
    require(actor.may_run_circulation)
    for visit in _some(visits):
        with _naming(visit):
            record_departure(
                actor,
                visit=visit,
                departed_on=departed_on,
                signature=signature,
                shift_later=shift_later,
                addresses=addresses,
                carrier=carrier,
                tracking=(tracking or {}).get(visit, ""),
                carnet=(carnets or {}).get(visit, ""),
            )


def _some(visits: Sequence[Visit]) -> Sequence[Visit]:
    if not visits:
        raise ValidationError({"visits": "Choose at least one set."})
    return visits


@contextmanager
def _naming(visit: Visit) -> Iterator[None]:
    """Begin each error message with the set's name, since one page stands for many."""
    try:
        yield
    except ValidationError as error:
        named = {}
        for field, errors in error.update_error_dict({}).items():
            named[field] = [f"{visit.set}: {message}" for message in ValidationError(errors).messages]
        raise ValidationError(named) from None
