"""One fixed cast for all tests, in a small simulated ring: PILOT, ALPHA, BETA, PILOT."""

from dataclasses import dataclass
from datetime import date

import pytest

from kcportal.accounts.models import User
from kcportal.circulation.actions.routes import add_set, start_measuring
from kcportal.circulation.models import Visit
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.laboratories import add_laboratory
from kcportal.comparisons.actions.lifecycle import create_comparison
from kcportal.comparisons.actions.members import add_member
from kcportal.comparisons.actions.protocol import record_protocol_agreed_elsewhere
from kcportal.comparisons.guards import actors_of
from kcportal.comparisons.models import Comparison, Laboratory, Role
from kcportal.comparisons.protocol import ArtefactType, Point, Protocol
from tests.support.remembering import remembered

POINTS = (Point(key="p1", label="500 nm"), Point(key="p2", label="600 nm"))
PROTOCOL = Protocol(
    quantity="transmittance",
    artefact_types=(
        ArtefactType(key="a", name="A", nominal="0.92", points=POINTS),
        ArtefactType(key="b", name="B", nominal="0.50", points=POINTS),
    ),
    identical_sets=True,
)
# The person, their role and their laboratory.
PEOPLE = {
    "pilot": (Role.PILOT, "PILOT"),
    "participant": (Role.PARTICIPANT, "ALPHA"),
    "colleague": (Role.PARTICIPANT, "ALPHA"),
    "rival": (Role.PARTICIPANT, "BETA"),
    "reviewer": (Role.REVIEWER, None),
}


def person(name, **flags):
    return User.objects.get_or_create(email=f"{name}@example.org", defaults={"name": name.title(), **flags})[0]


@dataclass
class Cast:
    """`cast.pilot` and the rest are actors as they stand now; `cast.pilot.user` signs in."""

    key: object

    @property
    def comparison(self):
        return Comparison.objects.get(pk=self.key)

    @property
    def operator(self):
        return Actor.operator(self.comparison)

    @property
    def outsider(self):
        """A user, not an actor: they have no part in this comparison."""
        return person("outsider")

    def __getattr__(self, name):
        if name != "coordinator" and name not in PEOPLE:
            raise AttributeError(name)
        return actors_of(person(name))[self.key]

    def lab(self, acronym):
        return Laboratory.objects.get(comparison=self.key, acronym=acronym)

    def visit(self, step, set_name="1"):
        return Visit.objects.on_route().get(comparison=self.key, set__name=set_name, step=step)

    def url(self, tail=""):
        return self.comparison.get_absolute_url() + tail

    @remembered
    def start(self, routes=(("PILOT", "ALPHA", "BETA", "PILOT"),), start_on=date(2026, 1, 5)):
        """Plan a set for each route, agree the protocol and start measuring."""
        for number, route in enumerate(routes, 1):
            add_set(self.coordinator, name=str(number), route=list(map(self.lab, route)), start_on=start_on)
        record_protocol_agreed_elsewhere(self.coordinator, comment="Agreed at the meeting.")
        start_measuring(self.coordinator)
        return self


@remembered
def make_cast(protocol=PROTOCOL, identifier="DEMO.T-K1"):
    """A comparison in planning, with its laboratories and people but no route."""
    coordinator = create_comparison(
        person("coordinator", can_create_comparisons=True), identifier=identifier, title="Simulated", protocol=protocol
    )
    cast = Cast(coordinator.comparison.pk)
    labs = {
        acronym: add_laboratory(
            coordinator,
            acronym=acronym,
            name=f"Laboratory {acronym.title()}",
            kind=kind,
            address=f"1 {acronym.title()} Street",
        )
        for acronym, kind in [("PILOT", "pilot"), ("ALPHA", "participant"), ("BETA", "participant")]
    }
    operator = cast.operator
    for name, (role, acronym) in PEOPLE.items():
        add_member(operator, user=person(name), role=role, laboratory=labs.get(acronym))
    return cast


@pytest.fixture
def planning(db):
    return make_cast()


@pytest.fixture
def cast(planning):
    """The ring in the measuring stage, with its set at the pilot."""
    return planning.start()
