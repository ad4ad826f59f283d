"""Someone at a visit's forms, through the Django client."""

import io

import lxml.html
from django.test import Client
from PIL import Image

from kcportal.comparisons.actions.ballots import vote
from kcportal.comparisons.actions.lifecycle import move_to
from kcportal.comparisons.stages import Stage

JSON = {"Accept": "application/json"}


def text_of(response):
    main = lxml.html.fromstring(response.text).find(".//main")
    return " ".join(" ".join(main.itertext()).split())


def hidden(response, name):
    return lxml.html.fromstring(response.text).xpath(f"//input[@name='{name}']/@value")[0]


def picture():
    file = io.BytesIO()
    Image.linear_gradient("L").resize((480, 200)).save(file, "PNG")
    file.name = "diagram.png"
    file.seek(0)
    return file


def issue_draft_a(cast):
    for stage in (Stage.PRE_DRAFT_A, Stage.DRAFT_A):
        move_to(cast.coordinator, stage)


def all_agree(cast, ballot):
    for actor in (cast.pilot, cast.participant, cast.rival):
        vote(actor, ballot=ballot, agrees=True)


class Typist:
    """Cells are named as in the grid, with the artefact type's key for the artefact's: `a.points.p1.value`."""

    def __init__(self, cast, step=2, who="participant"):
        self.user, self.visit, self.client = getattr(cast, who).user, cast.visit(step), Client()
        self.url = cast.url(f"results/visits/{self.visit.pk}/")
        self.artefacts = dict(self.visit.artefacts.values_list("artefact_type", "pk"))
        self.client.force_login(self.user)

    def get(self, tail="", **options):
        return self.client.get(tail if tail.startswith("/") else self.url + tail, **options)

    def post(self, tail, data=None, **options):
        return self.client.post(tail if tail.startswith("/") else self.url + tail, data, **options)

    def reads(self, tail=""):
        response = self.get(tail)
        assert response.status_code == 200
        return text_of(response)

    def name(self, cell):
        kind, _, rest = cell.partition(".")
        return f"artefacts.{self.artefacts[kind]}.{rest}"

    def state(self):
        return self.get("table/", headers=JSON).json()

    def form(self, cells, opened=None):
        typed = {self.name(cell): text for cell, text in cells.items()}
        return {"opened": opened or self.state()["opened"], "typist": self.user.pk, **typed}

    def type(self, cells, opened=None):
        return self.post("table/", self.form(cells, opened), headers=JSON)

    def computed(self, line, kind="a", point="p1"):
        return self.state()["computed"].get(f"computed.{self.artefacts[kind]}.{point}.{line}")

    def describe(self, **answers):
        return self.post("facility/", {"opened": hidden(self.get("facility/"), "opened"), **answers})

    def sign(self, **more):
        return self.post("check/", {"sha256": hidden(self.get("check/"), "sha256"), **more})


def at(point="p1", kind="a", part="points", **cells):
    return {f"{kind}.{part}.{point}.{row}": text for row, text in cells.items()}
