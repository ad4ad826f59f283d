from kcportal.record.words import Words

from ..protocol import ArtefactType, Method, Point, Protocol, ProtocolTexts, Reporting
from .common import DUTIES, GUM, paragraphs

PROTOCOL = Protocol(
    quantity="amount fraction",
    unit="µmol/mol",
    words=Words(artefact="cylinder", artefacts="cylinders", point="component", points="components"),
    never_cleaned=True,
    artefact_types=(
        ArtefactType(
            key="air",
            name="Synthetic air",
            description="Prepared by weighing",
            points=(
                Point(key="co2", label="Carbon dioxide", nominal="420"),
                Point(key="ch4", label="Methane", nominal="2000", unit="nmol/mol"),
            ),
        ),
    ),
    questions=("Analyser", "Calibration standards and their traceability", "Calibration function", "Gas handling"),
    reporting=Reporting(expanded=True),
    method=Method(method="assigned"),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories analyse a gas mixture of known composition.",
        organisation=paragraphs(
            "Each laboratory gets a cylinder of its own, and is compared with the value assigned to that cylinder.",
            DUTIES,
        ),
        measurand="The measurand is the amount fraction of each component in the cylinder.",
        handling="Check the serial number, the valve and the pressure on the day the cylinder arrives, and sign form "
        "B.1. Let it reach room temperature, and flush the regulator before use.",
        instructions="Measure on at least three days, each with its own calibration, and report one result.",
        uncertainty="Follow the GUM, and give the expanded uncertainty with its coverage factor.",
        references=GUM,
    ),
)
