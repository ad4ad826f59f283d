from ..protocol import TEMPERATURE, ArtefactType, Condition, Method, Protocol, ProtocolTexts, Reporting
from .common import DUTIES, GUM, TRANSPORT, paragraphs, wavelengths

POINTS = wavelengths("380", "400", "500", "600", "700", "800", "900", "1000")
# The letter, the transmittance at 546 nm, the glass, and the thickness in mm.
FILTERS = (
    ("A", "0.92", "BK 7", "4.0"),
    ("B", "0.50", "NG 11", "2.0"),
    ("C", "0.10", "NG 5", "3.9"),
    ("D", "0.01", "NG 4", "3.9"),
    ("E", "0.001", "NG 3", "3.1"),
)

PROTOCOL = Protocol(
    quantity="spectral regular transmittance",
    unit="1",
    artefact_types=tuple(
        ArtefactType(
            key=letter.lower(),
            name=f"Filter {letter}",
            nominal=nominal,
            description=f"{glass} glass, {thickness} mm thick",
            points=POINTS,
        )
        for letter, nominal, glass, thickness in FILTERS
    ),
    conditions=(
        Condition(key=TEMPERATURE, name="Temperature", unit="°C", nominal="23"),
        Condition(key="humidity", name="Relative humidity", unit="%", highest="60"),
        Condition(key="bandwidth", name="Bandwidth", unit="nm", nominal="1"),
        Condition(key="beam", name="Beam diameter", unit="mm", nominal="17"),
    ),
    questions=(
        "Make and type of the spectrophotometer",
        "Source",
        "Monitoring of the source's drift",
        "Detector",
        "Further measures against stray light",
        "How the filters' temperature was monitored, and its range",
        "How the humidity was monitored",
        "Size and shape of the beam",
        "Collimation of the beam",
        "Bandwidth at each wavelength",
        "Order and number of measurements, and any turning of the filter between them",
    ),
    components=(
        "Nonlinearity",
        "Temperature",
        "Wavelength",
        "Stray light",
        "Beam size and position",
        "Inter-reflection",
        "Obliquity",
        "Polarisation",
        "Source drift and fluctuation",
        "Bandwidth",
    ),
    reporting=Reporting(full=True),
    corrections=("temperature",),
    method=Method(difference="relative"),
    prose=ProtocolTexts(
        introduction="This comparison tests how well the laboratories' scales of spectral regular transmittance agree, "
        "from 380 nm to 1000 nm and over three decades. Its degrees of equivalence support their claims of capability.",
        organisation=paragraphs(
            "The comparison is a star. Each participant has a set of filters to itself and measures it twice; the "
            "pilot measures the same set before, between and after those two rounds. That makes five steps.",
            "The pilot pays for transport to a participant. The participant pays for the return, and bears the customs "
            "charges and any damage in its own country.",
            DUTIES,
        ),
        artefacts="A set is five neutral glass plates, 50 mm square. The nominal values hold at 546 nm. The number of "
        "the set and the letter of the filter are engraved in a corner, clear of the measured area.",
        measurand="The measurand is a filter's regular transmittance at 23 °C and at most 60 % relative humidity, for "
        "a parallel beam at normal incidence. It is averaged over a central circle of 17 mm diameter, and over a band "
        "1 nm wide about each wavelength.",
        handling=paragraphs(
            "Only authorised staff handle the filters, in powder-free gloves. Treat them as you would a customer's.",
            "Cleaning is your decision. If you clean a filter, use your usual method, measure before and after, and "
            "say so on form B.2. The pilot may be able to replace a damaged filter.",
            TRANSPORT,
        ),
        instructions=paragraphs(
            "Repeat each measurement independently, as often as you normally would. Report the final value, the number "
            "of measurements, the temperature on the ITS-90, and the humidity.",
            "Correct your values to 23 °C. The pilot supplies each filter's temperature coefficients with their "
            "uncertainties.",
            "Where your beam's size, geometry or bandwidth is not that of the measurand, say so on form A.1, and allow "
            "for it by a correction or an uncertainty, as is your practice.",
        ),
        uncertainty=paragraphs(
            "Follow the GUM, and give absolute standard uncertainties. Type A comes from the scatter of measurements "
            "between which the filter was taken out and aligned again.",
            "Keep to the listed Type B components where you can, and add any that your facility needs. Enter zero for "
            "one that is negligible. Leave out of Type B whatever the scatter already holds.",
            "After the second round, state on form A.3 how far each component is correlated between the rounds.",
        ),
        references="\n".join(
            [GUM, "EURAMET.PR-K6.2015, Key comparison: spectral regular transmittance, technical protocol."]
        ),
    ),
)
