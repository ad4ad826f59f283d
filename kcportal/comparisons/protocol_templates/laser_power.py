from ..protocol import TEMPERATURE, ArtefactType, Condition, Method, Point, Protocol, ProtocolTexts, Reporting
from .common import DUTIES, GUM, TRANSPORT, paragraphs, wavelengths

PROTOCOL = Protocol(
    quantity="laser power responsivity",
    unit="mV/W",
    artefact_types=(
        ArtefactType(
            key="detector",
            name="Detector",
            nominal="0.56",
            description="Thermopile head with a broadband absorber, 16 mm in diameter",
            points=(*wavelengths("532", "1064"), Point(key="10600", label="10.6 µm")),
        ),
    ),
    conditions=(
        Condition(key=TEMPERATURE, name="Temperature", unit="°C"),
        Condition(key="power", name="Laser power", unit="W", highest="10"),
        Condition(key="beam", name="Beam diameter", unit="mm", nominal="6"),
    ),
    questions=("Primary standard", "Lasers", "Monitoring of the laser's power", "Voltmeter", "Timing of a measurement"),
    components=("Primary standard", "Laser stability", "Voltage measurement", "Uniformity of the detector"),
    reporting=Reporting(full=True, relative=True),
    method=Method(method="cutoff-mean", difference="relative", pilot_transfer=True),
    prose=ProtocolTexts(
        introduction="This bilateral comparison tests how well two laboratories' standards of laser power agree.",
        organisation=paragraphs(
            "The pilot calibrates the detector, the other laboratory calibrates it, and the pilot calibrates it again. "
            "The change between the pilot's two values sets the transfer uncertainty.",
            DUTIES,
        ),
        artefacts="The artefact is one thermal detector with a fixed cable. It travels without a meter.",
        measurand="The measurand is the detector's output voltage, less its zero reading, divided by the power of the "
        "continuous laser beam that falls on it.",
        handling=paragraphs("Keep the aperture covered when not in use, and never touch the absorber.", TRANSPORT),
        instructions="Centre the beam on the absorber, and wait for a steady signal before each reading. Report the "
        "power and the beam's diameter that you used.",
        uncertainty="Follow the GUM, and give standard uncertainties in per cent of the value.",
        references="\n".join([GUM, "COOMET.PR-S7, Supplementary comparison: laser power responsivity, final report."]),
    ),
)
