from ..protocol import TEMPERATURE, ArtefactType, Condition, Method, Protocol, ProtocolTexts
from .common import DUTIES, GUM, RING, TRANSPORT, paragraphs, wavelengths

PLATES = (("1", "29", "right"), ("2", "-9", "left"), ("3", "4.5", "right"))

PROTOCOL = Protocol(
    quantity="optical rotation",
    unit="°",
    artefact_types=tuple(
        ArtefactType(
            key=number,
            name=f"Plate {number}",
            nominal=nominal,
            description=f"Quartz control plate that rotates to the {side}",
            points=wavelengths("632.8"),
        )
        for number, nominal, side in PLATES
    ),
    conditions=(Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="20"),),
    questions=(
        "Polarimeter",
        "Light source and its wavelength",
        "How the angle is measured, and its traceability",
        "How the plates' temperature was measured",
    ),
    corrections=("quartz-temperature", "quartz-wavelength"),
    method=Method(method="cutoff-mean"),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' reference polarimeters agree.",
        organisation=paragraphs(RING, DUTIES),
        artefacts="The set is three mounted quartz control plates, of the kind that is used to check saccharimeters.",
        measurand="The measurand is the angle through which a plate at 20 °C turns the plane of polarisation of light "
        "at 632.8 nm. Rotation to the right is positive.",
        handling=paragraphs("Leave each plate in its mount, and do not touch its faces.", TRANSPORT),
        instructions="Let the plates settle to the polarimeter's temperature. You may measure at another wavelength or "
        "temperature: report what you measured, and apply the corrections for quartz.",
        uncertainty="Follow the GUM, and give the combined standard uncertainty of each value, in degrees.",
        references="\n".join(
            [GUM, "COOMET.PR-S2, Supplementary comparison: angle of rotation of plane of polarization, final report."]
        ),
    ),
)
