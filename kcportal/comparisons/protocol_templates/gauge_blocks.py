from kcportal.record.words import Words

from ..protocol import TEMPERATURE, ArtefactType, Condition, Protocol, ProtocolTexts
from .common import DUTIES, GUM, ONE_VALUE, RING, TRANSPORT, paragraphs

WORDS = Words(artefact="gauge block", artefacts="gauge blocks")
PROTOCOL = Protocol(
    quantity="deviation from the nominal length",
    unit="nm",
    words=WORDS,
    artefact_types=tuple(
        ArtefactType(key=length, name=f"{length} mm", description="Steel", points=ONE_VALUE)
        for length in ("1", "10", "50", "100")
    ),
    conditions=(Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="20"),),
    questions=(
        "Interferometer and its light sources",
        "Material of the platens",
        "How the phase correction was found",
        "How the refractive index of air was found",
    ),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' calibrations of gauge blocks agree.",
        organisation=paragraphs(WORDS.say(RING), DUTIES),
        measurand="The measurand is the central length of each gauge block at 20 °C, less its nominal length.",
        handling=paragraphs(
            "Wring no more often than you must, and protect the faces from rust.", WORDS.say(TRANSPORT)
        ),
        instructions="Wring each measuring face in turn, and report the mean. Correct to 20 °C with the expansion "
        "coefficients that the pilot gives.",
        uncertainty="Follow the GUM, and give the combined standard uncertainty of each value.",
        references=GUM,
    ),
)
