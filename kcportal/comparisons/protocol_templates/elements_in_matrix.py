from kcportal.record.words import Words

from ..protocol import ArtefactType, Method, Point, Protocol, ProtocolTexts, Reporting
from .common import DUTIES, GUM, paragraphs

PROTOCOL = Protocol(
    quantity="mass fraction",
    unit="mg/kg",
    words=Words(artefact="sample", artefacts="samples", point="analyte", points="analytes"),
    never_cleaned=True,
    artefact_types=(
        ArtefactType(
            key="powder",
            name="Powder",
            description="One bottle from a homogenised batch",
            points=(Point(key="pb", label="Lead"), Point(key="hg", label="Mercury", unit="ng/g")),
        ),
    ),
    questions=("Digestion", "Instrument", "Calibrants and their traceability", "How the dry mass was found"),
    reporting=Reporting(expanded=True),
    method=Method(method="dersimonian-laird"),
    identical_sets=True,
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' measurements of elements in a matrix agree.",
        organisation=paragraphs(
            "Each laboratory gets a bottle from one batch, and nothing is sent back. The pilot studies the "
            "homogeneity and the stability of the batch.",
            DUTIES,
        ),
        measurand="The measurand is the total mass fraction of each element, on a dry-mass basis.",
        handling="Check the serial number and the seal on the day the bottle arrives, and sign form B.1. Keep it "
        "closed, dry and dark.",
        instructions="Mix the bottle before you open it. Find the moisture on separate portions. If you use several "
        "methods, name the one that counts.",
        uncertainty="Follow the GUM, and give the expanded uncertainty with its coverage factor.",
        references=GUM,
    ),
)
