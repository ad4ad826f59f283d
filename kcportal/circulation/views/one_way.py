"""Sending samples that go one way, and moving their deadline."""

from functools import partial

from django.http import HttpRequest, HttpResponse

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view, require
from kcportal.web.pages import bind

from ..actions import one_way
from ..forms.one_way import DeadlineForm, SendSamplesForm
from ..models import Artefact
from .common import address, ask


@member_view
def send(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_run_circulation)
    visits = one_way.unsent(actor.comparison)
    protocol = actor.comparison.protocol
    samples: list[Artefact] = []
    for visit in visits:
        samples += visit.artefacts.all()
    return ask(
        request,
        bind(request, SendSamplesForm, visits=visits),
        partial(one_way.send_samples, actor),
        back=address(actor, "routes"),
        message="The dispatch is recorded. Each laboratory confirms its serial numbers when its samples arrive.",
        template="circulation/send_samples.html",
        title="Send the samples",
        submit="Record the dispatch",
        lacks_serials=not all(sample.is_numbered_in(protocol) for sample in samples),
    )


@member_view
def deadline(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_plan_routes)
    return ask(
        request,
        bind(request, DeadlineForm, initial={"deadline": actor.comparison.deadline}),
        partial(one_way.move_deadline, actor),
        back=address(actor, "routes"),
        message="The deadline is moved.",
        title="Move the deadline for all",
    )
