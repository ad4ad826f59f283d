from kcportal.record.words import Words

from ..protocol import ANY_CONDITION, TEMPERATURE, ArtefactType, Condition, Method, Protocol, ProtocolTexts
from .common import DUTIES, GUM, ONE_VALUE, TRANSPORT, paragraphs

WORDS = Words(artefact="standard", artefacts="standards", point="test voltage", points="test voltages")
PROTOCOL = Protocol(
    quantity="resistance",
    unit="MΩ",
    words=WORDS,
    never_cleaned=True,
    artefact_types=(
        ArtefactType(key="10m", name="10 MΩ", nominal="10", description="Standard resistor", points=ONE_VALUE),
        ArtefactType(key="1g", name="1 GΩ", nominal="1", unit="GΩ", description="Standard resistor", points=ONE_VALUE),
    ),
    conditions=(
        Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="23"),
        Condition(key="voltage", name="Test voltage", unit="V", nominal="100"),
        Condition(key="humidity", name="Relative humidity", unit="%", highest="60"),
    ),
    corrections=(ANY_CONDITION,),
    questions=("Bridge or other instrument", "Source of traceability", "Guarding and earthing", "Settling time"),
    method=Method(difference="relative", drift="linear"),
    relative_unit="10⁻⁶",
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' calibrations of high resistances agree.",
        organisation=paragraphs(
            "The standards travel in loops, and return to the pilot between them. A line through the pilot's values "
            "gives the resistance on the date of each laboratory's measurement.",
            DUTIES,
        ),
        measurand="The measurand is the direct-current resistance at the stated temperature and test voltage.",
        handling=paragraphs("Do not touch the insulation of the terminals.", WORDS.say(TRANSPORT)),
        instructions="Let the standards settle in your laboratory before you measure. Report the mean date.",
        uncertainty="Follow the GUM. Give the combined standard uncertainty, and its Type A part.",
        references=GUM,
    ),
)
