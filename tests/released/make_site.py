"""Makes the site in `4161a12.tar.xz`. It runs on the released code, whose names it keeps: see README.md."""

import hashlib
import io
import json
import os
import re
import sqlite3
import subprocess
import sys
import tarfile
import tempfile
from contextlib import closing
from datetime import UTC, date, datetime
from pathlib import Path
from unittest.mock import patch
from urllib.parse import urlsplit

import django
import time_machine

# A day that has passed on every machine, so that the queued work is due wherever the tests run.
MADE_AT = datetime(2025, 12, 1, 9, tzinfo=UTC)
PASSWORD = "prism filter polygon"
TARGET, EMPTY_POSTGRESQL = sys.argv[1:]
FOLDER = Path(tempfile.mkdtemp())
HOME = FOLDER / "home"

os.environ.pop("DATABASE_URL", None)
os.environ.pop("REDIS_URL", None)
os.environ.update(KCPORTAL_HOME=str(HOME), DJANGO_SETTINGS_MODULE="kcportal.settings")
time_machine.travel(MADE_AT).start()
django.setup()

# ruff: noqa: E402 (Django must be set up before the models are imported)
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.urls import resolve
from msgspec.structs import replace

from kcportal.accounts import actions as accounts
from kcportal.accounts import administration, links
from kcportal.circulation.actions import artefacts, routes, schedule
from kcportal.cli import main
from kcportal.comparisons.actions import ballots, invitations, lifecycle, protocol
from kcportal.comparisons.models import Comparison, Role
from kcportal.comparisons.protocol import Link, Method, Reporting
from kcportal.evaluation.actions import checks, claims, decisions, notices, questions, stages
from kcportal.evaluation.checks import fingerprint
from kcportal.evaluation.models import Step
from kcportal.evaluation.tasks import start_evaluation
from kcportal.jobs.actions import run_here
from kcportal.jobs.models import Mail
from kcportal.portal.demo import finished
from kcportal.portal.reminders import remind
from kcportal.reports.actions import approval, comments, publishing, versions, wording
from kcportal.site import open_site
from kcportal.submissions.actions import drafts, proposals
from kcportal.submissions.building import content_of
from kcportal.submissions.content import Facility
from tests.evaluation.scenes import STAR
from tests.reports import story
from tests.support import reports
from tests.support.cast import PEOPLE, make_cast, person
from tests.support.circulation import START, carry, day
from tests.support.results import RING, ring_values, sign

ROUTE = ("PILOT", "ALPHA", "BETA", "PILOT")
MEASURAND = ("a", "p1")
LISTS = (
    "protocol-versions withdrawn-measurands laboratories members ballots history sets artefacts visits revisions "
    "results budgets proposals checks relative-data notices questions exclusions drops evaluations reports comments"
)


def ring(identifier, **method):
    """With one measurand, all signed."""
    cast = make_cast(replace(reports.ONE_MEASURAND, method=Method(**method)), identifier).start(start_on=START)
    for step in RING:
        sign(cast, step, {MEASURAND: ring_values(step)[MEASURAND]})
    return cast


def eventful(identifier):
    """In Pre-Draft A, with corrections, revisions, exclusions, drops, a replaced artefact and a laboratory gone."""
    with patch.object(story, "make_cast", lambda protocol: make_cast(protocol, identifier)):
        cast = story.eventful()
    stages.start_checks(cast.coordinator)
    run_here(start_evaluation(cast.coordinator).job)  # The calibrations put this one out of date.
    earlier = artefacts.EarlierCalibration("p1", date(2024, 1, 8), "0.92005", "0.0003")
    artefact = cast.comparison.artefacts.get(artefact_type="a")
    artefacts.set_calibrations(cast.pilot, artefact=artefact, calibrations=[earlier])
    for actor in (cast.pilot, cast.participant):
        checks.confirm_results(actor, fingerprint=fingerprint(actor.laboratory))
    checks.review_step(cast.rival, step=Step.BUDGETS, comment="Stray light looks small.")
    question = questions.ask(cast.rival, laboratory=cast.lab("ALPHA"), text="How was stray light found?")
    questions.reply(cast.participant, question=question, text="With cut-off filters.")
    notice = notices.send_notice(cast.coordinator, laboratory=cast.lab("BETA"))
    notices.answer_notice(cast.rival, notice=notice, answer="We found no slip.")
    run_here(start_evaluation(cast.coordinator).job)
    wording.write(cast.coordinator, key="discussion", text="The lamp of BETA failed at 600 nm.")
    wording.write(cast.coordinator, key="conclusions", text="The three laboratories agree.")
    wording.choose(cast.coordinator, bilateral=True, alternative="cutoff-mean", include_s=True)
    return cast


def linked_star(identifier):
    """Two rounds, with relative differences from the pilot, and ALPHA as the link."""
    method = Method(difference="relative", pilot_transfer=True)
    cast = make_cast(replace(reports.ONE_MEASURAND, method=method, reporting=Reporting(relative=True)), identifier)
    numbers = {"d": "0.0002", "u_random": "0.0001", "weight": "0.2", "u_reference": "0.00005", "s": "0.00003"}
    link = Link(artefact_type="a", point="p1", laboratory=cast.lab("ALPHA").pk, **numbers)
    protocol.edit_protocol(cast.coordinator, what="the link", linked_to="DEMO.CC-K6", links=(link,))
    cast.start([("PILOT", lab, "PILOT", lab, "PILOT") for lab in STAR], start_on=START)
    for number, values in enumerate(STAR.values(), 1):
        for step, value in enumerate(values, 1):
            sign(cast, step, {MEASURAND: (value, "0.02")}, set_name=str(number))
    return cast


def make_comparisons():
    """Each is named after where it stands. Returns the link of an invitation."""
    cast = make_cast(identifier="PLANNING")
    routes.add_set(cast.coordinator, name="1", route=[cast.lab(lab) for lab in ROUTE], start_on=day(400))
    ballots.vote(cast.rival, ballot=protocol.propose_protocol(cast.coordinator), agrees=True, comment="Fine.")
    beta = cast.lab("BETA")
    offer = invitations.invite(cast.coordinator, email="invited@example.org", role=Role.PARTICIPANT, laboratory=beta)

    cast = make_cast(identifier="MEASURING").start(start_on=START)
    carry(cast, 3)
    sign(cast, 1)
    typed = content_of(cast.visit(2), ring_values(2), facility=Facility(technique="Double monochromator."))
    drafts.save_draft(cast.participant, visit=cast.visit(2), content=typed, version=0)
    half_typed = content_of(cast.visit(3), {MEASURAND: ("0,9197x", "")})
    drafts.save_draft(cast.rival, visit=cast.visit(3), content=half_typed, version=0)
    schedule.report_delay(cast.rival, visit=cast.visit(3), reason="The lamp failed.", expected_on=day(400))
    remind(cast.operator, today=MADE_AT.date())

    reports.generate(eventful("PRE-DRAFT-A"))

    cast = eventful("DRAFT-A")
    draft = reports.issue(cast, note="Please read it.")
    ballots.vote(cast.pilot, ballot=draft.issue.ballot, agrees=True)
    comment = comments.comment(cast.rival, version=draft, section="front", text="Our name is misspelt.")
    comments.answer(cast.coordinator, comment=comment, text="It is as in the protocol.")
    claims.claim(cast.rival, laboratory=cast.lab("BETA"), relative=False, overall="0.001", each={})

    cast = ring("CHANGE", method="paule-mandel")
    reports.issue(cast)
    changed = content_of(cast.visit(3), {MEASURAND: ("0.91997", "0.00043")})
    proposals.propose_change(cast.rival, visit=cast.visit(3), content=changed, reason="Digits were swapped.")

    reports.draft_b(linked_star("DRAFT-B"))

    cast = ring("FINAL", method="cutoff-mean", outliers=3, include_s=True, en_k=1)
    reports.final(cast)
    publishing.publish(cast.coordinator)

    cast = ring("ABANDONED")
    lifecycle.abandon_comparison(cast.coordinator, reason="The filter broke.")

    loaded = finished.PUBLISHED[2]
    details = {"identifier": "LOADED", "pilot": loaded.pilot, "method": loaded.method, "unit": loaded.unit}
    coordinator = finished.load_comparison(person("coordinator"), loaded._table(), **details)
    run_here(start_evaluation(coordinator).job)

    # One waiting job of each kind.
    cast = ring("QUEUED-A", method="median", draws=2000, seed=7)
    decisions.exclude(cast.coordinator, laboratory=cast.lab("BETA"), measurands=[MEASURAND], reason="A known fault.")
    decisions.include_again(cast.coordinator, exclusion=cast.comparison.exclusions.get())
    start_evaluation(cast.coordinator)
    versions.generate(cast.coordinator)
    cast = ring("QUEUED-B")
    reports.all_agree(cast, reports.issue(cast).issue.ballot)
    cast = ring("QUEUED-FINAL")
    draft = reports.draft_b(cast)
    approval.approve(cast.reviewer, version=draft)
    approval.make_final(cast.coordinator, version=draft)
    return offer.link


def make_accounts():
    """Returns what their owners hold."""
    administrator = administration.create_first_administrator(
        email="administrator@example.org", name="Administrator", password=PASSWORD
    )
    careful = accounts.create_user(email="two-factor@example.org", name="Careful", password=PASSWORD)
    secret = generate_totp_secret()
    TOTP.activate(careful, secret)
    accounts.create_user(email="forgetful@example.org", name="Forgetful", password=PASSWORD)
    browser = Client(headers={"Host": "localhost"})
    browser.post("/account/reset/", {"email": "forgetful@example.org"})
    browser.force_login(person("participant"))
    return {
        "password": PASSWORD,
        "two_factor_secret": secret,
        "session": browser.cookies[settings.SESSION_COOKIE_NAME].value,
        "tokens": {name: accounts.create_token(user=person(name), name="Script") for name in ["coordinator", *PEOPLE]},
        "site_invitation": administration.invite(actor=administrator, email="newcomer@example.org"),
        "first_password": links.set_password_path(accounts.create_user(email="added@example.org")),
        "password_reset": re.search(r"/account/reset/\S+", Mail.objects.get(to="forgetful@example.org").body)[0],
    }


def read_api(tokens):
    """What the API answers, by comparison, person and address. A file is given as its SHA-256."""
    client, answers = Client(headers={"Host": "localhost"}), {}

    def read(slug, name, url):
        response = client.get(url, headers={"Authorization": f"Bearer {tokens[name]}"})
        if response.status_code != 200:
            return {}
        content = response.getvalue()
        answer = hashlib.sha256(content).hexdigest() if response.streaming else json.loads(content)
        answers.setdefault(slug, []).append([name, url, answer])
        return answer

    for comparison in Comparison.objects.all():
        slug, root = comparison.slug, f"/api/v1/comparisons/{comparison.slug}/"
        read(slug, "coordinator", root)
        lists = {name: read(slug, "coordinator", f"{root}{name}/") for name in LISTS.split()}
        for evaluation in lists["evaluations"]["results"]:
            read(slug, "coordinator", evaluation["measurands"])
        for report in lists["reports"]["results"]:
            for url in report["files"].values():
                read(slug, "coordinator", url)
        for revision in lists["revisions"]["results"][-2:]:
            read(slug, "coordinator", revision["url"])
        for name, acronym in (("participant", "ALPHA"), ("rival", "BETA")):
            read(slug, name, f"{root}checks/")
            for visit in comparison.visits.filter(laboratory__acronym=acronym):
                read(slug, name, f"{root}visits/{visit.pk}/draft/")
    return answers


def read_mailed_pages():
    """For each route that a mail links to: one such address, and a reader for whom it opens."""
    client, pages = Client(headers={"Host": "localhost"}), {}
    for mail in Mail.objects.order_by("created_at"):
        name = mail.to.partition("@")[0]
        if name not in ["coordinator", *PEOPLE]:
            continue
        for path in re.findall(re.escape(settings.SITE_URL) + r"(/\S*)", mail.body):
            route = resolve(urlsplit(path).path).route
            if route not in pages:
                client.force_login(person(name))
                if client.get(path, follow=True).status_code == 200:
                    pages[route] = [name, path]
    return list(pages.values())


def dump_postgresql():
    """The same site as a PostgreSQL database: the release's own tables, triggers and rows."""
    sessions = io.StringIO()
    call_command("dumpdata", "sessions", stdout=sessions)
    kcportal = [sys.executable, "-P", "-m", "kcportal"]
    there = {"env": os.environ | {"DATABASE_URL": EMPTY_POSTGRESQL}, "check": True, "text": True}
    subprocess.run([*kcportal, "restore", FOLDER / "backup.zip"], **there)
    subprocess.run([*kcportal, "loaddata", "--format=json", "-"], input=sessions.getvalue(), **there)
    options = ["--rows-per-insert=100", "--no-owner", "--no-privileges"]
    dump = subprocess.run(["pg_dump", *options, EMPTY_POSTGRESQL], capture_output=True, **there).stdout
    # Commands of psql, and a setting that older servers lack.
    dump = re.sub(r"(?m)^(\\(un)?restrict |SET transaction_timeout).*\n", "", dump)
    (FOLDER / "postgresql.sql").write_text(dump, encoding="utf-8")


open_site()
invitation = make_comparisons()
held = make_accounts() | {"invitation": invitation, "made_at": MADE_AT.isoformat()}
held["answers"] = read_api(held["tokens"])
held["mailed_pages"] = read_mailed_pages()
held["queued_mail"] = list(Mail.objects.order_by("created_at").values_list("to", "subject"))
(FOLDER / "held.json").write_text(json.dumps(held, indent=1), encoding="utf-8")
for slug, identifier in Comparison.objects.values_list("slug", "identifier"):
    assert main(["export", identifier, str(FOLDER / f"{slug}.zip")]) == 0
assert main(["backup", str(FOLDER / "backup.zip")]) == 0
dump_postgresql()
connection.close()
with closing(sqlite3.connect(HOME / "kcportal.sqlite3")) as database:
    database.execute("VACUUM")
# Each report is in the folder, an archive and the backup. The large dictionary of preset 9 stores it about once.
with tarfile.open(TARGET, "w:xz", preset=9) as bundle:
    for path in sorted(FOLDER.iterdir()):
        bundle.add(path, path.name, filter=lambda entry: entry.replace(uid=0, gid=0, uname="", gname="", deep=False))
