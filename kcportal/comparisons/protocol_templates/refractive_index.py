from ..protocol import TEMPERATURE, ArtefactType, Condition, Method, Protocol, ProtocolTexts
from .common import DUTIES, GUM, RING, TRANSPORT, paragraphs, wavelengths

POINTS = wavelengths("480", "509", "546", "589.3", "632.8", "644")
PRISMS = (("01", "1.670", "N-BAF 10"), ("02", "1.517", "N-BK 7"), ("03", "1.717", "SF 1"))

PROTOCOL = Protocol(
    quantity="refractive index",
    unit="1",
    artefact_types=tuple(
        ArtefactType(key=number, name=f"Prism {number}", nominal=nominal, description=f"{glass} glass", points=POINTS)
        for number, nominal, glass in PRISMS
    ),
    conditions=(
        Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="20"),
        Condition(key="pressure", name="Air pressure", unit="Pa", nominal="101325"),
        Condition(key="humidity", name="Relative humidity", unit="%", nominal="50"),
    ),
    questions=(
        "Goniometer or refractometer",
        "Method of measurement",
        "Light sources",
        "Apex and faces used on each prism",
        "How the temperature, pressure and humidity were measured",
    ),
    corrections=("temperature", "normal-air"),
    method=Method(method="cutoff-mean", outliers=3),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' measurements of the refractive index of optical "
        "glass agree across the visible spectrum.",
        organisation=paragraphs(RING, DUTIES),
        artefacts="The set is three prisms of different glasses, each with numbered apexes. The nominal values hold "
        "at the helium d line.",
        measurand="The measurand is a prism's refractive index relative to normal air: 20 °C, 101 325 Pa and 50 % "
        "relative humidity.",
        handling=paragraphs("Wear gloves, and hold a prism only by its ground faces.", TRANSPORT),
        instructions="Let the prisms reach the room's temperature, and use the apex that the pilot names for each. "
        "Leave out any wavelength for which you have no source. If you measure the absolute index, report that and "
        "apply the correction to normal air.",
        uncertainty="Follow the GUM, and give the combined standard uncertainty of each value.",
        references="\n".join([GUM, "COOMET.PR-S3, Supplementary comparison: refractive index, final report, 2016."]),
    ),
)
