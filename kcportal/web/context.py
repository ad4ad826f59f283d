from django.conf import settings
from django.http import HttpRequest

from kcportal import __version__


def site(request: HttpRequest) -> dict[str, object]:
    return {
        "demo": settings.DEMO,
        "mail_server_set": settings.MAIL_SERVER_SET,
        "two_factor_required": settings.TWO_FACTOR_REQUIRED,
        "portal_version": __version__,
    }
