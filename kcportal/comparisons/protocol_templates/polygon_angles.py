from ..protocol import TEMPERATURE, ArtefactType, Condition, Method, Point, Protocol, ProtocolTexts
from .common import DUTIES, GUM, RING, TRANSPORT, paragraphs

PROTOCOL = Protocol(
    quantity="deviation from the nominal angle",
    unit="″",
    artefact_types=(
        ArtefactType(
            key="12",
            name="12-sided polygon",
            description="Steel, with faces marked from 0° to 330°",
            points=tuple(Point(key=str(face), label=f"{face}°-{(face + 30) % 360}°") for face in range(0, 360, 30)),
        ),
        ArtefactType(
            key="6",
            name="6-sided polygon",
            description="Coated glass, with faces marked from 1 to 6",
            points=tuple(Point(key=str(face), label=f"{face}-{face % 6 + 1}") for face in range(1, 7)),
        ),
    ),
    conditions=(Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="20"),),
    questions=("Autocollimator or interferometer", "Rotary or indexing table", "Method of measurement"),
    method=Method(en_k=1),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' calibrations of optical polygons agree.",
        organisation=paragraphs(RING, DUTIES),
        artefacts="The set is two optical polygons in one fitted case. The faces of both are marked clockwise.",
        measurand="The normals of two neighbouring faces are projected on a plane parallel to the polygon's base. The "
        "measurand is the angle between those projections, less its nominal value.",
        handling=paragraphs("Wear gloves, and photograph any scratch or rust on a face.", TRANSPORT),
        instructions="Use your usual method, and report every pair of neighbouring faces in seconds of arc.",
        uncertainty="Follow the GUM, and give the combined standard uncertainty of each value.",
        references="\n".join([GUM, "EURAMET.L-K3.1 (EURAMET project 870), final report."]),
    ),
)
