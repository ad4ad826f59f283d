from functools import partial

from django.http import HttpRequest, HttpResponse

from kcportal.web.pages import bind, form_page

from ...access import Actor
from ...actions.lifecycle import abandon_comparison, rename_comparison
from ...forms.protocol.agreeing import AbandonForm, NameForm
from ...guards import member_view, require
from .common import address


@member_view
def rename(request: HttpRequest, actor: Actor) -> HttpResponse:
    require(actor.may_coordinate)
    comparison = actor.comparison
    return form_page(
        request,
        bind(request, NameForm, initial={"identifier": comparison.identifier, "title": comparison.title}),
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
        message="The comparison is abandoned.",
        template="comparisons/form_page.html",
        title="Abandon the comparison",
        lead="This cannot be undone. Every member is told, the record stays, and nobody sees more than they see now.",
        submit="Abandon the comparison",
        warning=True,
        cancel_url=address(actor),
    )
