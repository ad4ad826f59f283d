"""Corrections to any named condition, and what a laboratory is told when it leaves something out."""

import numpy as np
import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from msgspec.structs import replace

from analysis.corrections import correct_condition
from kcportal.circulation.actions.artefacts import set_condition_coefficients
from kcportal.circulation.actions.samples import TypedTerms, set_transfer_terms
from kcportal.comparisons.actions.protocol import edit_protocol
from kcportal.comparisons.protocol import TEMPERATURE, Condition, Method
from kcportal.evaluation.inputs import current_inputs
from kcportal.submissions.api.flattening import flatten
from kcportal.submissions.api.sent_content import SentContent
from kcportal.submissions.building import entry
from kcportal.submissions.content import Facility
from kcportal.submissions.layout import layout_of
from kcportal.submissions.results import signed_results
from tests.documents.reading import pdf_pages
from tests.submissions.protocols import measuring
from tests.submissions.test_units import RESISTORS
from tests.submissions.typist import Typist
from tests.support.reports import generate
from tests.support.results import sign

WARM = Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="23")
PROTOCOL = replace(RESISTORS, conditions=(WARM, *RESISTORS.conditions), corrections=("conditions",))
VALUES = {("m", "p"): ("10.000200", "0.000012"), ("g", "p"): ("1.000300", "0.000004")}


def test_the_uncertainty_of_a_correction_is_that_of_a_simulation():
    given = {"measured": 25, "coefficient": 0.8, "quadratic": -0.3}
    u = {"measured": 0.05, "coefficient": 0.02, "quadratic": 0.01}
    random = np.random.default_rng(1)
    q, alpha, beta = (random.normal(given[name], u[name], 400_000) for name in given)
    simulated = random.normal(100, 0.03, 400_000) - alpha * (q - 23) - beta * (q - 23) ** 2
    found = correct_condition(100, 0.03, reference=23, **given, **{f"u_{name}": each for name, each in u.items()})
    assert (found.value, found.u) == pytest.approx((simulated.mean(), simulated.std()), rel=4e-3)


def test_the_pilots_coefficients_correct_a_result_and_reach_the_report(db, client):
    cast = measuring(PROTOCOL)
    artefact = cast.comparison.artefacts.get(artefact_type="m")
    client.force_login(cast.pilot.user)
    typed = {
        "coefficient-temperature-p": "2 ppm",
        "u_coefficient-temperature-p": "0.25 ppm",
        "quadratic-temperature-p": "-0,000001",
        "coefficient-v-p": "1e-7",
    }
    assert client.post(f"{artefact.get_absolute_url()}coefficients/", typed).status_code == 302
    assert "Temperature (MΩ/K, MΩ/K²)" in client.get(artefact.get_absolute_url()).text

    sign(cast, 1, VALUES)
    sign(cast, 2, VALUES, facility=Facility(conditions={TEMPERATURE: "25", "v": "110"}))
    alpha = Typist(cast)
    alpha.post("corrections/", {"names": ["condition-v"]})
    assert "You measured at 25, and the nominal value is 23." in alpha.reads("check/")
    alpha.post("corrections/", {"names": ["condition-temperature", "condition-v"]})
    assert "You measured at" not in alpha.reads("check/")
    receipt = alpha.reads(alpha.sign(reason="Corrected.").url)
    assert "Voltage (V), by linear and quadratic coefficients" in receipt
    small, large = (each for each in signed_results(cast.comparison) if each.step == 2)
    # 2 K at 20 Ω/K and −1 Ω/K², and 100 V at 0.1 Ω/V, are 46 Ω. 2 K at 2.5 Ω/K joins the 12 Ω.
    assert (small.value, small.u) == pytest.approx((10.000154, 13e-6), abs=1e-12)
    assert large.value == 1.0003

    layout, content = layout_of(cast.comparison, cast.visit(2)), cast.visit(2).revisions.last().content
    flat = flatten(layout, content)
    assert {(row["name"], row["condition"]) for row in flat["corrections"]} == {
        ("condition", "temperature"),
        ("condition", "v"),
    }
    assert SentContent(layout, flat).content == content

    printed = " ".join(pdf_pages(generate(cast).pdf.read()))
    for words in ("Temperature (°C) 25 23 0.000020", "Voltage (V) 110 10", "10.000200 10.000154 0.000013 ", "1 GΩ"):
        assert words in printed
    with pytest.raises(ValidationError, match="Voltage must stay"):
        edit_protocol(cast.coordinator, what="the conditions", conditions=(WARM,))


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({"quadratic": "1"}, "Give the linear coefficient"),
        ({"coefficient": "1", "u_quadratic": "-1"}, "cannot be negative"),
        ({"coefficient": "1 %"}, "is in per cent"),
        ({"coefficient": "some"}, "is not a number"),
    ],
)
def test_a_bad_coefficient_is_named(db, typed, words):
    cast = measuring(PROTOCOL)
    artefact = cast.comparison.artefacts.get(artefact_type="g")
    with pytest.raises(ValidationError, match=f"Voltage, 1 GΩ: .*{words}"):
        set_condition_coefficients(cast.pilot, artefact=artefact, coefficients={("v", "p"): typed})


def test_an_empty_condition_earns_a_warning(db):
    cast = measuring(PROTOCOL)
    sign(cast, 2, VALUES, facility=Facility(conditions={TEMPERATURE: "23"}))
    page = Typist(cast).reads("check/")
    assert page.count("The protocol asks for this condition, and it is empty.") == 1
    assert "Voltage : The protocol asks" in page


def test_differences_ask_for_the_random_part_and_the_pilot_is_told_if_it_gives_none(db):
    cast = measuring(replace(RESISTORS, method=Method(difference="absolute")))
    sign(cast, 1, VALUES)
    sign(cast, 2, VALUES | {("m", "p"): entry("10", "0.1", u_a="0.2")})
    pilot, alpha = Typist(cast, step=1, who="pilot"), Typist(cast)
    assert "k = 1 Its random part, Type A" in pilot.reads("table/")
    assert "The random part is empty" in pilot.reads("check/")
    assert "The random part is empty" not in alpha.reads("check/")
    assert "is larger than the total allows" in alpha.reads("check/")


def test_a_known_instability_of_travelling_artefacts_reaches_the_evaluation(db, client):
    cast = measuring(RESISTORS)
    client.force_login(cast.participant.user)
    assert "Add a transfer uncertainty" not in client.get(cast.url("artefacts/")).text
    client.force_login(cast.pilot.user)
    assert "Add a transfer uncertainty" in client.get(cast.url("artefacts/")).text
    set_transfer_terms(cast.pilot, terms=[TypedTerms(("m", "p"), u_stability="5 Ω")])
    sign(cast, 2, VALUES)
    assert current_inputs(cast.comparison).rows[0].extras == {"u_transfer": 5e-6}
    shown = client.get(reverse("circulation:samples", args=[cast.comparison.slug])).text
    assert "due to instability" in shown
    assert "between samples" not in shown
