from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from kcportal.jobs import chores, registry
from kcportal.jobs.models import Chore, Job
from kcportal.jobs.tasks import do_chores

pytestmark = pytest.mark.django_db


@pytest.fixture
def calls(monkeypatch):
    chores.run_periodic()  # so that the product's own are registered before the registry is swapped
    monkeypatch.setattr(registry, "PERIODIC", {})
    monkeypatch.setattr(chores, "PERIODIC", registry.PERIODIC)
    return []


def pass_time(**duration):
    for chore in Chore.objects.all():
        chore.due_at -= timedelta(**duration)
        chore.save()


def test_a_periodic_function_runs_once_a_period(calls):
    registry.periodic(every=timedelta(hours=1))(lambda: calls.append(1))
    for minutes, expected in [(0, 1), (59, 1), (2, 2), (1, 2)]:
        pass_time(minutes=minutes)
        chores.run_periodic()
        assert len(calls) == expected


def test_a_failing_function_stops_no_other_and_is_tried_again_soon(calls):
    @registry.periodic(every=timedelta(days=1))
    def failing():
        calls.append("failing")
        raise RuntimeError

    @registry.periodic(every=timedelta(days=1))
    def working():
        calls.append("working")

    chores.run_periodic()
    pass_time(minutes=11)
    chores.run_periodic()
    assert sorted(calls) == ["failing", "failing", "working"]


def test_overlapping_rounds_call_each_function_once(calls):
    @registry.periodic(every=timedelta(days=1))
    def first():
        calls.append("first")
        chores.run_periodic()

    @registry.periodic(every=timedelta(days=1))
    def second():
        calls.append("second")
        chores.run_periodic()

    chores.run_periodic()
    assert sorted(calls) == ["first", "second"]


def test_expired_sessions_are_forgotten():
    Session.objects.create(session_key="old", expire_date=timezone.now() - timedelta(days=1))
    Session.objects.create(session_key="new", expire_date=timezone.now() + timedelta(days=1))
    do_chores()
    assert Session.objects.get().session_key == "new"


def test_the_sweep_announces_only_what_the_workers_may_have_missed(settings, redis_server):
    settings.REDIS_URL = redis_server.url
    now, hour = timezone.now(), timedelta(hours=1)
    missed = [Job.objects.create(), Job.objects.create(announced_at=now - hour)]
    Job.objects.create(announced_at=now)
    Job.objects.create(due_at=now + hour)

    redis_server.kill()
    chores.sweep()
    assert not Job.objects.filter(announced_at__gt=now).exists()

    redis_server.start()
    chores.sweep()
    assert set(Job.objects.filter(announced_at__gt=now)) == set(missed)
