from uuid import UUID

from django.http import FileResponse, HttpRequest
from django.views.decorators.http import require_safe

from kcportal.web.downloads import show_image

from ..access import Actor
from ..guards import expect, get_part, member_view
from ..models import Attachment


@require_safe
@member_view
def download(request: HttpRequest, actor: Actor, pk: UUID) -> FileResponse:
    attachment = get_part(actor, Attachment, pk)
    expect(actor.sees(attachment.audience, attachment.laboratory))
    return show_image(attachment.read(), attachment.name)
