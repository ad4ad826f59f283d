from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore

from kcportal.jobs.registry import periodic


@periodic(every=timedelta(hours=1))
def clear_ended_sessions() -> None:
    """An ended session may still hold a form that its sender never came back for."""
    SessionStore.clear_expired()
