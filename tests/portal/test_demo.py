import shlex
import sys

import pytest

from kcportal.accounts.models import User
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.models import Comparison
from kcportal.portal.demo import fill_demo
from kcportal.portal.demo.finished import INSTITUTES
from kcportal.submissions.layout import layout_of
from kcportal.submissions.plausibility import warnings
from tests.support.cast import person
from tests.support.processes import wait_for


@pytest.mark.slow
@pytest.mark.both_databases
def test_the_demo_has_published_figures_and_work_for_every_role(transactional_db, run_jobs, client, settings):
    settings.DEMO = True
    fill_demo()
    fill_demo()
    run_jobs()

    s3 = Comparison.objects.get(identifier="COOMET.PR-S3").evaluations.get().outcome
    assert s3.reference[s3.measurands.index(("01 N-BAF10", "509 nm"))] == pytest.approx(1.677446, abs=5e-7)
    k88 = Comparison.objects.get(identifier="CCQM-K88").evaluations.get().outcome
    assert k88.d[0, k88.labs.index("NIM")] == pytest.approx(-1.40)
    assert Comparison.objects.get(identifier="DEMO.EM-K2").evaluations.get().outcome.drift
    assert Comparison.objects.count() == 9
    assert not any(user.has_password or not user.email.endswith("@example.org") for user in User.objects.all())
    simulated = Comparison.objects.filter(identifier__startswith="DEMO.")
    assert not simulated.filter(laboratories__acronym__in=INSTITUTES)

    star = simulated.get(stage="measuring")
    signed = star.revisions.first()
    assert (star.sets.count(), star.visits.count()) == (17, 85)
    assert {remark.place for remark in warnings(layout_of(star, signed.visit), signed.content)} == {"Form A.1"}

    door = client.get("/", follow=True).text
    expected = {"pilot": "damage", "lab-01": "receipt", "lab-02": "results", "reviewer": "Draft B", "coordinator": "S3"}
    for key, word in expected.items():
        assert f"{key}@example.org" in door
        client.logout()
        assert word in client.post("/demo/", {"email": f"{key}@example.org"}, follow=True).text, key
    assert not actors_of(User.objects.get(is_administrator=True))


def test_a_real_site_has_no_such_door(client, db):
    user = person("coordinator")

    assert client.post("/demo/", {"email": user.email}).status_code == 404
    assert user.email not in client.get("/", follow=True).text


def test_the_command_serves_from_a_folder_of_its_own(new_site, monkeypatch):
    from kcportal.cli import main

    served = []
    for name in ("DATABASE_URL", "REDIS_URL", "DJANGO_SETTINGS_MODULE"):
        monkeypatch.setenv(name, "")
    monkeypatch.setenv("KCPORTAL_HOME", str(new_site.home))
    monkeypatch.setattr("kcportal.site.open_site", lambda: None)
    monkeypatch.setattr("kcportal.portal.demo.fill_demo", lambda: None)
    monkeypatch.setattr("kcportal.serving.serve", lambda listener: served.append(listener.getsockname()))
    # Like a text browser, this one does not end before the portal serves.
    opened, is_served, browser = (new_site.home.with_name(name) for name in ("opened", "served", "browser.py"))
    browser.write_text(
        "import os, sys, time\n"
        f"while not os.path.exists({str(is_served)!r}): time.sleep(0.05)\n"
        f"open({str(opened)!r}, 'w').write(sys.argv[1])\n"
    )
    monkeypatch.setenv("BROWSER", shlex.join([sys.executable, str(browser), "%s"]))

    assert main(["demo", "--port", "0"]) == 0

    [(host, port)] = served
    is_served.touch()
    address = wait_for(lambda: opened.exists() and opened.read_text())
    assert address == f"http://{host}:{port}" == f"http://127.0.0.1:{port}"
    assert [path.name for path in new_site.home.iterdir()] == ["demo"]
