"""Protocols of the shapes that comparisons have, with made-up numbers."""

from kcportal.comparisons.protocol import ArtefactType, Condition, Point, Protocol, Reporting
from tests.support.cast import make_cast
from tests.support.remembering import remembered
from tests.support.results import begin

WAVELENGTHS = (380, 400, 500, 600, 700, 800, 900, 1000)
COMPONENTS = (
    *("Nonlinearity", "Temperature", "Wavelength", "Stray light", "Beam size and position", "Inter-reflection"),
    *("Obliquity", "Polarisation", "Source drift", "Bandwidth", "Detector uniformity", "Dark signal"),
)
NOMINALS = ("0.92", "0.50", "0.10", "0.01", "0.001")
TWO_ROUNDS = ("PILOT", "ALPHA", "PILOT", "ALPHA", "BETA", "PILOT")


def filters(count=5, wavelengths=WAVELENGTHS, components=COMPONENTS, **reporting):
    """As large as EURAMET.PR-K6, unless told otherwise."""
    points = tuple(Point(key=f"p{index}", label=f"{each} nm") for index, each in enumerate(wavelengths, 1))
    kinds = tuple(
        ArtefactType(key=chr(97 + n), name=f"Filter {chr(65 + n)}", nominal=NOMINALS[n % 5], points=points)
        for n in range(count)
    )
    return Protocol(
        quantity="spectral transmittance",
        artefact_types=kinds,
        conditions=(
            Condition(key="temperature", name="Temperature", unit="°C", nominal="23", lowest="21", highest="25"),
            Condition(key="humidity", name="Relative humidity", unit="%", highest="60"),
        ),
        questions=("Make and type of spectrophotometer", "Source", "Detector"),
        components=components,
        reporting=Reporting(**{"full": True, **reporting}),
        corrections=("temperature",),
    )


def small(**reporting):
    """One filter at two wavelengths, with two components."""
    return filters(1, (500, 600), COMPONENTS[:2], **reporting)


def weights(unit="g", corrections=(), **reporting):
    """Three artefacts with one unlabelled point each."""
    point = (Point(key="p1", label=""),)
    names = {"a": ("1 kg", "1000"), "b": ("500 g", "500"), "c": ("20 g", "20")}
    kinds = tuple(ArtefactType(key=key, name=name, nominal=size, points=point) for key, (name, size) in names.items())
    return Protocol(
        quantity="mass", unit=unit, artefact_types=kinds, reporting=Reporting(**reporting), corrections=corrections
    )


@remembered
def measuring(protocol, route=TWO_ROUNDS, **options):
    """A cast whose every visit can have results."""
    cast = make_cast(protocol, **options).start([route])
    for step in range(1, len(route) + 1):
        begin(cast.visit(step))
    return cast
