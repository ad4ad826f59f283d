from datetime import timedelta

from django.contrib.sessions.backends.db import SessionStore

from kcportal.accounts.models import User
from kcportal.jobs.mail import send_mail, site_fault
from kcportal.jobs.registry import periodic


@periodic(every=timedelta(hours=1))
def clear_ended_sessions() -> None:
    """An ended session may still hold a form that its sender never came back for."""
    SessionStore.clear_expired()


@periodic(every=timedelta(minutes=5))
def report_held_mail() -> None:
    """Tell the administrators, once for each fault. A server that will not relay still takes its own people's mail."""
    mail = site_fault()
    if mail is None:
        return
    body = (
        f"Since {mail.created_at:%Y-%m-%d %H:%M} UTC the mail server has not taken KC Portal's mail:\n\n"
        f"{mail.problem}\n\nNothing is lost, and it is sent once the cause is mended. Check EMAIL_URL and "
        "KCPORTAL_MAIL_FROM, then run `kcportal doctor`.\n"
    )
    for administrator in User.objects.filter(is_administrator=True, is_active=True):
        send_mail(to=administrator.email, subject="KC Portal: mail is held up", body=body, once=f"held:{mail.pk}")
