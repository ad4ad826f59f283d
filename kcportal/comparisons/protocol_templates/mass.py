from kcportal.record.words import Words

from ..protocol import TEMPERATURE, ArtefactType, Condition, Method, Protocol, ProtocolTexts, Reporting
from .common import DUTIES, GUM, ONE_VALUE, RING, TRANSPORT, paragraphs

WORDS = Words(artefact="weight", artefacts="weights")
PROTOCOL = Protocol(
    quantity="deviation from the nominal mass",
    unit="mg",
    words=WORDS,
    artefact_types=tuple(
        ArtefactType(key=name.replace(" ", ""), name=name, description="Stainless steel", points=ONE_VALUE)
        for name in ("1 kg", "200 g", "1 g")
    ),
    conditions=(
        Condition(key=TEMPERATURE, name="Air temperature", unit="°C", nominal="20"),
        Condition(key="pressure", name="Air pressure", unit="hPa"),
        Condition(key="humidity", name="Relative humidity", unit="%"),
    ),
    questions=("Mass comparators", "Reference weights and their traceability", "How the density of air was found"),
    components=("Reference weight", "Air buoyancy", "Mass comparator"),
    reporting=Reporting(full=True),
    method=Method(difference="absolute"),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' calibrations of weights agree.",
        organisation=paragraphs(WORDS.say(RING), DUTIES),
        measurand="The measurand is the mass of each weight, not its conventional mass, less its nominal value.",
        handling=paragraphs("Lift the weights with the tools provided, and only brush off dust.", WORDS.say(TRANSPORT)),
        instructions="Let the weights reach the temperature of the comparator. Correct for the buoyancy of air with "
        "the volumes that the pilot gives.",
        uncertainty="Follow the GUM, and give a budget for each weight.",
        references=GUM,
    ),
)
