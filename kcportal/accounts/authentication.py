"""API tokens at work: whose a request's token is, and whether it has used up its requests for this minute."""

import time
from datetime import timedelta
from typing import TYPE_CHECKING

from django.conf import settings
from django.db.models import Case, F, When
from django.utils import timezone
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from kcportal.accounts.models import Token, User, digest

if TYPE_CHECKING:
    from rest_framework.views import APIView

USE_NOTED_EVERY = timedelta(minutes=1)  # So that a burst of reads is not a burst of writes.


class BearerAuthentication(TokenAuthentication):
    """`Authorization: Bearer TOKEN`."""

    keyword = "Bearer"

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = Token.objects.select_related("user").filter(digest=digest(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed("This token is unknown or has been revoked.")
        if token.has_expired:
            raise AuthenticationFailed("This token has expired. Make a new one under API tokens, in your account.")
        now = timezone.now()
        if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
        return token.user, token


class TokenThrottle(BaseThrottle):
    """Counts a token's requests in each minute of the clock. One UPDATE does it, so all processes count as one."""

    def allow_request(self, request: Request, view: "APIView") -> bool:
        minute, self.second = divmod(int(time.time()), 60)
        assert isinstance(request.auth, Token)
        token = Token.objects.filter(pk=request.auth.pk)
        with_room = token.exclude(counted_minute=minute, requests__gte=settings.API_REQUESTS_A_MINUTE)
        count = Case(When(counted_minute=minute, then=F("requests") + 1), default=1)
        # No row is updated if the token has no room left in this minute.
        return bool(with_room.update(requests=count, counted_minute=minute))

    def wait(self) -> int:
        """The seconds until the next minute, for the header `Retry-After`."""
        return 60 - self.second
