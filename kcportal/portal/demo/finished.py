"""The examples whose measurements are over: five published comparisons, and three simulated ones."""

from dataclasses import dataclass
from importlib.resources import files

from analysis import METHODS
from kcportal import sheets
from kcportal.comparisons.access import Actor
from kcportal.comparisons.actions.ballots import record_emailed_agreement
from kcportal.comparisons.protocol import Method
from kcportal.jobs.actions import run_here
from kcportal.reports import reading
from kcportal.reports.actions.issuing import issue
from kcportal.reports.actions.versions import generate

from ..loading import LoadedTable, load_comparison
from . import people

# The name and the country of each, from the COOMET and EURAMET reports.
INSTITUTES = {
    "AIST": ("National Institute of Advanced Industrial Science and Technology", "Japan"),
    "GUM": ("Główny Urząd Miar", "Poland"),
    "INRIM": ("Istituto Nazionale di Ricerca Metrologica", "Italy"),
    "IPQ": ("Instituto Português da Qualidade", "Portugal"),
    "LNMC": ("Latvian National Metrology Centre", "Latvia"),
    "Metrosert": ("AS Metrosert", "Estonia"),
    "NIST": ("National Institute of Standards and Technology", "USA"),
    "PTB": ("Physikalisch-Technische Bundesanstalt", "Germany"),
    "Ukrmetrteststandart": ("All-Ukrainian State Research and Production Centre for Standardization", "Ukraine"),
    "VNIIOFI": ("All-Russian Research Institute for Optical and Physical Measurements", "Russia"),
}


@dataclass(frozen=True)
class Example:
    folder: str
    identifier: str
    quantity: str
    unit: str
    pilot: str
    method: Method
    linked_to: str = ""

    def load(self, title: str) -> Actor:
        return load_comparison(
            people.account("coordinator"),
            self._table(),
            identifier=self.identifier,
            title=title,
            quantity=self.quantity,
            unit=self.unit,
            pilot=self.pilot,
            method=self.method,
            linked_to=self.linked_to,
        )

    def _table(self) -> LoadedTable:
        folder = files("kcportal.portal") / "examples" / self.folder
        results = sheets.read_results((folder / "results.csv").read_bytes(), "results.csv")
        links = sheets.read_links((folder / "link.csv").read_bytes(), "link.csv") if self.linked_to else None
        assigned = None
        if METHODS[self.method.method].needs_assigned:
            assigned = sheets.read_assigned((folder / "assigned.csv").read_bytes(), "assigned.csv")
        return LoadedTable(results, links, assigned)


CUTOFF = Method(method="cutoff-mean")
OUTLIERS = Method(method="cutoff-mean", outliers=3)
RELATIVE = Method(method="cutoff-mean", difference="relative", pilot_transfer=True)
PUBLISHED = (
    Example("coomet-pr-s2", "COOMET.PR-S2", "angle of rotation of the plane of polarization", "°", "VNIIOFI", CUTOFF),
    Example("coomet-pr-s3", "COOMET.PR-S3", "refractive index", "", "VNIIOFI", OUTLIERS),
    Example("coomet-pr-s7", "COOMET.PR-S7", "laser power responsivity", "mV/W", "VNIIOFI", RELATIVE),
    Example("euramet-l-k3.1", "EURAMET.L-K3.1", "deviation from the nominal angle", "″", "INRIM", Method(en_k=1)),
    Example("ccqm-k88", "CCQM-K88", "mass fraction of lead in solder", "mg/kg", "NMIJ", Method(method="assigned")),
)
STAR = Example(
    "star-simulated", "DEMO.PR-K6.1", "transmittance", "", "PILOT", Method(difference="absolute"), "DEMO.CC-K6"
)
DRIFT = Example(
    "drift-simulated",
    "DEMO.EM-K2",
    "resistance or capacitance",
    "",
    "PILOT",
    Method(difference="relative", drift="linear"),
)
RING = Example("ring-simulated", "DEMO.M-K1", "mass", "g", "PILOT", Method(), "DEMO.CC-K1")


def load_examples() -> Actor:
    """Returns the coordinator of the ring."""
    for example in PUBLISHED:
        comparison = example.load(f"Published results: {example.quantity}").comparison
        for acronym, (name, country) in INSTITUTES.items():
            comparison.laboratories.filter(acronym__iexact=acronym).update(name=name, country=country)
    _seat(STAR.load("Simulated linked star: spectral transmittance"))
    _seat(DRIFT.load("Simulated loops: standards that drift"))
    ring = RING.load("Simulated linked ring: a kilogram")
    _seat(ring)
    return ring


def _seat(coordinator: Actor) -> None:
    comparison = coordinator.comparison
    people.join(comparison, "reviewer")
    people.join(comparison, "pilot", comparison.laboratories.get(kind="pilot"))
    for key, laboratory in zip(("lab-01", "lab-02"), comparison.laboratories.filter(kind="participant"), strict=False):
        people.join(comparison, key, laboratory)


def reach_draft_b(coordinator: Actor) -> None:
    """Draft B itself is left to the background work, so that the demo starts sooner."""
    comparison, job = coordinator.comparison, generate(coordinator).job
    assert job is not None
    run_here(job)
    version = reading.waiting(comparison)
    assert version is not None
    ballot = issue(coordinator, version=version, skip_reason="The comparison is simulated.").ballot
    assert ballot is not None
    for laboratory in comparison.laboratories.all():
        record_emailed_agreement(coordinator, ballot=ballot, laboratory=laboratory)
