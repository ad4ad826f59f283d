"""What newly signed results mean for the checks. `add_revision` calls these through `later_apps()`."""

from django.utils import timezone

from kcportal.comparisons import notify
from kcportal.comparisons.access import Actor
from kcportal.comparisons.audit import record
from kcportal.comparisons.models import Audience, Comparison, Laboratory

from ..models import Answer, Step
from .checks import checks_path


def announce_if_all_signed(comparison: Comparison) -> None:
    """Tell the coordinators when the last visit is signed, because the next step is theirs."""
    if comparison.visits.to_sign().exists():
        return
    text = "No more results are expected. You can start the checks before Draft A."
    path = checks_path(comparison)
    notify.notify(comparison, notify.coordinators, subject="all results are signed", text=text, path=path)


def void_answers_on_old_results(actor: Actor, laboratory: Laboratory) -> None:
    """The laboratory's confirmation, and the coordinator's word on anomalies and exclusions, were of other numbers."""
    comparison, now = actor.comparison, timezone.now()
    answers = Answer.objects.not_voided().filter(comparison=comparison)
    if answers.filter(step=Step.RESULTS, laboratory=laboratory).update(voided_at=now):
        text = f"The results of {laboratory} changed, so its confirmation is void."
        record(actor, "check.voided", text, Audience.RESULTS, laboratory)
    if not comparison.skips.filter(step=Step.RESULTS).exists():
        text = "Your laboratory has newly signed results. Please confirm them as the portal now holds them."
        path = checks_path(comparison, Step.RESULTS)
        notify.notify(comparison, notify.people_of(laboratory), subject="confirm your results", text=text, path=path)
    if answers.filter(laboratory=None).update(voided_at=now):
        text = "Results changed after you finished with the anomalous results or the exclusions. Please look again."
        path = checks_path(comparison)
        notify.notify(comparison, lambda member: member.may_run_checks, subject="results changed", text=text, path=path)
