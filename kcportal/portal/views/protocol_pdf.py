from django.http import FileResponse, HttpRequest
from django.views.decorators.http import require_safe

from kcportal.comparisons.access import Actor
from kcportal.comparisons.guards import member_view
from kcportal.documents import to_pdf_apart
from kcportal.web.downloads import show_pdf


@require_safe
@member_view
def protocol_pdf(request: HttpRequest, actor: Actor) -> FileResponse:
    from ..technical_protocol import document  # it loads matplotlib

    return show_pdf(to_pdf_apart(document(actor)), f"{actor.comparison} technical protocol.pdf")
