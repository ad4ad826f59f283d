"""One comparison, run twice with other values from the others. A participant must not be able to tell them apart."""

import difflib
import re
from decimal import Decimal
from uuid import uuid4

import pytest
from msgspec.structs import replace

from kcportal.comparisons.actions.lifecycle import abandon_comparison
from kcportal.comparisons.protocol import Method
from kcportal.evaluation.actions.stages import start_checks
from kcportal.jobs.models import Mail
from tests.leaks.fetching import Visitor, undone
from tests.leaks.routes import site_routes, stated_rules
from tests.leaks.things import Thing, things_in
from tests.leaks.world import World
from tests.support.api import Api
from tests.support.cast import PROTOCOL, make_cast
from tests.support.results import sign

SHIFTS = {"PILOT": "0.0011", "BETA": "0.0437", "GONE": "-0.2113", "ALPHA": "0"}
# Hashes stay in: one of another's content would let its value be guessed.
UNIMPORTANT = re.compile(
    r"[0-9a-f]{8}(?:-\s?[0-9a-f]{4}){3}-\s?[0-9a-f]{12}"  # keys
    r"|\d\d:\d\d(?::\d\d(?:\.\d+)?)?|\d{8}T\d{6}Z|D:\d{14}"  # times
    r'|"(?:csrfmiddlewaretoken|page-owner)" value="[^"]+"|^Content-Length: \d+',
    re.MULTILINE,
)


@pytest.mark.parametrize("relative", [False, True], ids=["shifted", "scaled"])
@pytest.mark.slow
def test_the_others_values_change_nothing_that_a_participant_can_fetch(db, whole, relative):
    def shift(acronym, value):
        by = Decimal(SHIFTS[acronym])
        return str(Decimal(value) * (1 + by) if relative and by else Decimal(value) + by)

    world = World(relative=relative)
    world.circulate()
    outliers, first = _run(world, whole)
    assert outliers == []
    world.shift = shift
    outliers, second = _run(world, whole)
    assert "BETA" in outliers

    assert first.keys() == second.keys()
    assert "<svg" in first["pre-draft-a", "evaluation:stability", 0]
    assert "0.9251" in first["pre-draft-a", "submissions:revision-pdf", 2]
    differences = [
        f"{where}: {line[:300]}"
        for where in first
        for line in difflib.unified_diff(first[where].splitlines(), second[where].splitlines(), n=0)
    ]
    if differences:
        pytest.fail("\n".join(differences), pytrace=False)


def _run(world, whole):
    """The coordinator sends a notice to each outlier, excludes it and drops a visit. One's own notice is no secret."""
    fetched = {}
    with undone():
        world.measure()
        fetched |= _everything(world, "measuring") if whole else {}
        world.check()
        outliers = world.outliers()
        world.single_out([acronym for acronym in outliers if acronym != "ALPHA"])
        fetched |= _everything(world, "pre-draft-a")
        if whole:
            abandon_comparison(world.cast.coordinator, reason="The artefact broke.")
            fetched |= _everything(world, "abandoned")
    return outliers, fetched


def _everything(world, stage):
    """Refusals too. What only one run has is asked for by a made-up key in the other."""
    slug, rules, things = world.cast.comparison.slug, dict(stated_rules()), things_in(world)
    things |= {kind: things[kind][:1] or [Thing((uuid4(),))] for kind in ("notice", "exclusion", "drop")}
    mail = Mail.objects.filter(to="participant@example.org").order_by("created_at")
    fetched = {(stage, "mail", 0): "\n".join(f"{each.subject}\n{each.body}" for each in mail)}
    for route in site_routes():
        if route.has_slug or rules[route.name][1:] == ("signed_in", "nobody"):
            for place, thing in enumerate(things[rules[route.name].kind]):
                answer = world.visitors["participant"].read(route.url(slug, thing))
                fetched[stage, route.name, place] = f"{answer.status}\n{answer.text}"
    return {where: UNIMPORTANT.sub("…", text) for where, text in fetched.items()}


def test_the_digits_of_a_relative_change_do_not_spell_the_value(db):
    """The pilot's step from 0.92013 to 0.92016 is easily guessed, and divided by the exact ratio gives 0.92013."""
    cast = make_cast(replace(PROTOCOL, method=Method(difference="relative"))).start()
    sign(cast, 2)

    def relative_data(first):
        with undone():
            for step, value in ((1, Decimal(first)), (4, Decimal(first) + Decimal("0.00003"))):
                sign(cast, step, {("a", "p1"): (value, "0.0002")})
            start_checks(cast.coordinator)
            [series] = Api(cast.participant).items("relative-data/")
            graphs = Visitor(cast.participant.user).read(cast.url("checks/stability/")).text
        return series["deviations"], UNIMPORTANT.sub("…", graphs)

    deviations, graphs = relative_data("0.92013")
    assert deviations[1] - deviations[0] == pytest.approx(0.00003 / 0.92013, rel=0.05)
    assert relative_data("0.90013") == (deviations, graphs)
