from kcportal.record.words import Words

from ..protocol import ArtefactType, Condition, Method, Protocol, ProtocolTexts
from .common import DUTIES, GUM, ONE_VALUE, RING, TRANSPORT, paragraphs

WORDS = Words(artefact="cell", artefacts="cells")
PROTOCOL = Protocol(
    quantity="temperature difference from the laboratory's reference",
    unit="mK",
    words=WORDS,
    never_cleaned=True,
    artefact_types=(
        ArtefactType(key="water", name="Water", description="Triple point", points=ONE_VALUE),
        ArtefactType(key="gallium", name="Gallium", description="Melting point", points=ONE_VALUE),
        ArtefactType(key="zinc", name="Zinc", description="Freezing point", points=ONE_VALUE),
    ),
    conditions=(Condition(key="current", name="Measuring current", unit="mA", nominal="1"),),
    questions=(
        "Reference cells and their purity",
        "Thermometers and resistance bridge",
        "Baths and furnaces",
        "How the plateaus were realised, and how many",
    ),
    method=Method(difference="absolute"),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' realisations of fixed points agree.",
        organisation=paragraphs(WORDS.say(RING), DUTIES),
        measurand="The measurand is the temperature of the travelling cell, less that of the same fixed point as the "
        "laboratory realises it.",
        handling=paragraphs("Keep the cells upright, and never let the water cell freeze solid.", WORDS.say(TRANSPORT)),
        instructions="Realise several plateaus in each cell. Correct for self-heating and for the hydrostatic head.",
        uncertainty="Follow the GUM. Give the combined standard uncertainty, and its Type A part.",
        references=GUM,
    ),
)
