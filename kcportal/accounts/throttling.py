import time
from typing import TYPE_CHECKING

from django.conf import settings
from django.db.models import Case, F, When
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from kcportal.accounts.models import Token

if TYPE_CHECKING:
    from rest_framework.views import APIView


class TokenThrottle(BaseThrottle):
    """Counts a token's requests in each minute of the clock. One UPDATE does it, so all processes count as one."""

    def allow_request(self, request: Request, view: "APIView") -> bool:
        minute, self.second = divmod(int(time.time()), 60)
        assert isinstance(request.auth, Token)
        token = Token.objects.filter(pk=request.auth.pk)
        with_room = token.exclude(counted_minute=minute, requests__gte=settings.API_REQUESTS_A_MINUTE)
        count = Case(When(counted_minute=minute, then=F("requests") + 1), default=1)
        return bool(with_room.update(requests=count, counted_minute=minute))

    def wait(self) -> int:
        return 60 - self.second
