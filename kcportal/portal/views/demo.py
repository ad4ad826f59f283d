from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from kcportal.accounts.models import User
from kcportal.accounts.sessions import sign_in
from kcportal.comparisons.guards import expect


@login_not_required
@require_POST
def sign_in_as(request: HttpRequest) -> HttpResponse:
    """Only the demo has this door."""
    expect(settings.DEMO)
    return sign_in(request, get_object_or_404(User, email=request.POST.get("email", ""), is_active=True))
