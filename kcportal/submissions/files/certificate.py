"""A signed revision as a Digital Calibration Certificate, version 3.3.0."""

import re
from datetime import date
from decimal import Decimal
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import kcportal
from kcportal.comparisons.models import Comparison, Laboratory
from kcportal.comparisons.protocol import Point, Reporting
from kcportal.record.measurand import shown_unit
from kcportal.sheets import printable, shifted
from kcportal.sheets.dcc.certificate import NAMESPACES
from kcportal.sheets.dcc.dsi import in_dsi

from ..content import Entry
from ..layout import Sheet
from ..models import Revision
from ..receipts import file_name, layout_as_signed

UNKNOWN_COUNTRY = "ZZ"  # ISO 3166 leaves this code to its users
MEASURE = re.compile(r"(?P<number>-?[0-9]+(\.[0-9]+)?) ?(?P<unit>[^0-9 ,.]+)")


def certificate(comparison: Comparison, revision: Revision) -> bytes:
    """The results that count, as they were reported: the portal's corrections are not the laboratory's statement."""
    layout, content = layout_as_signed(comparison, revision), revision.content
    sheets = [sheet for sheet in layout.sheets if content.table(sheet.key).counted]
    namespaces = {f"xmlns:{prefix}": address for prefix, address in NAMESPACES.items()}
    root = Element("dcc:digitalCalibrationCertificate", namespaces, schemaVersion="3.3.0")
    _administrative_data(_add(root, "dcc:administrativeData"), comparison, revision, sheets)

    measurements = _add(root, "dcc:measurementResults")
    for sheet in sheets:
        measurement = _add(measurements, "dcc:measurementResult", refId=f"item-{sheet.key}")
        _name(measurement, sheet.kind.name)
        results = _add(measurement, "dcc:results")
        entries = content.table(sheet.key).counted
        for point in sheet.points:
            if point.key in entries:
                result = _add(results, "dcc:result")
                _name(result, layout.protocol.quantity or "Result")
                data = _add(result, "dcc:data")
                _point(data, point)
                _value(data, entries[point.key], content.form, shown_unit(sheet.unit_at(point)))
    indent(root)
    written: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return written


def _administrative_data(parent: Element, comparison: Comparison, revision: Revision, sheets: list[Sheet]) -> None:
    laboratory = revision.visit.laboratory
    software = _add(parent, "dcc:dccSoftware/dcc:software")
    _name(software, "KC Portal")
    _add(software, "dcc:release", kcportal.__version__)

    core = _add(parent, "dcc:coreData")
    (begin, end) = _period(revision)
    _add(core, "dcc:countryCodeISO3166_1", _country_code(laboratory))
    _add(core, "dcc:usedLangCodeISO639_1", "en")
    _add(core, "dcc:mandatoryLangCodeISO639_1", "en")
    _add(core, "dcc:uniqueIdentifier", file_name(revision))
    _add(core, "dcc:beginPerformanceDate", begin.isoformat())
    _add(core, "dcc:endPerformanceDate", end.isoformat())
    _add(core, "dcc:performanceLocation", "laboratory")
    _add(core, "dcc:issueDate", revision.created_at.date().isoformat())

    items = _add(parent, "dcc:items")
    for sheet in sheets:
        item = _add(items, "dcc:item", id=f"item-{sheet.key}")
        _name(item, sheet.kind.name)
        identification = _add(item, "dcc:identifications/dcc:identification")
        _add(identification, "dcc:issuer", "owner")
        _add(identification, "dcc:value", sheet.artefact.serial or sheet.kind.name)

    _contact(_add(parent, "dcc:calibrationLaboratory/dcc:contact"), laboratory)
    signer = _add(parent, "dcc:respPersons/dcc:respPerson")
    _name(_add(signer, "dcc:person"), revision.signer)
    _add(signer, "dcc:role", "Entered the results on the laboratory's behalf" if revision.on_behalf else "Signer")
    pilot = comparison.laboratories.filter(kind=Laboratory.Kind.PILOT).first()
    _contact(_add(parent, "dcc:customer"), pilot or laboratory)
    statement = (
        f"These results were reported to the comparison {comparison}. The SHA-256 of the signed content is "
        f"{revision.sha256}. This file has no digital signature."
    )
    _add(parent, "dcc:statements/dcc:statement/dcc:declaration/dcc:content", statement, lang="en")


def _period(revision: Revision) -> tuple[date, date]:
    """From the first to the last date of its results. Without any, the time that the artefacts were there."""
    days = []
    for table in revision.content.artefacts.values():
        days += [date.fromisoformat(entry.date) for entry in table.counted.values() if entry.date]
    if not days:
        visit, signed_on = revision.visit, revision.created_at.date()
        days = [visit.received_on or signed_on, min(visit.departed_on or signed_on, signed_on)]
    return min(days), max(days)


def _contact(parent: Element, laboratory: Laboratory) -> None:
    _name(parent, laboratory.name or laboratory.acronym)
    location = _add(parent, "dcc:location")
    _add(location, "dcc:countryCode", _country_code(laboratory))
    if address := f"{laboratory.address} {laboratory.country}".strip():
        _add(location, "dcc:further/dcc:content", address)


def _country_code(laboratory: Laboratory) -> str:
    """The portal keeps a country as it was typed, which is seldom its code."""
    return laboratory.country if re.fullmatch("[A-Z]{2}", laboratory.country) else UNKNOWN_COUNTRY


def _point(data: Element, point: Point) -> None:
    if not point.label:
        return
    quantity = _add(data, "dcc:quantity", refType="basic_calibrationValue")
    measure = MEASURE.fullmatch(point.label)
    if measure and not in_dsi(measure["unit"]).startswith("|"):
        real = _add(quantity, "si:real")
        _add(real, "si:value", measure["number"])
        _add(real, "si:unit", in_dsi(measure["unit"]))
    else:
        _add(quantity, "dcc:noQuantity/dcc:content", point.label)


def _value(data: Element, entry: Entry, form: Reporting, unit: str) -> None:
    from scipy import stats  # slow to import

    value = Decimal(entry.value)
    total = Decimal(entry.total)
    if form.relative:
        total = shifted(total * abs(value), -2)
    real = _add(_add(data, "dcc:quantity", refType="basic_measuredValue"), "si:real")
    _add(real, "si:value", f"{value:f}")
    _add(real, "si:unit", in_dsi(unit))
    uncertainty = _add(real, "si:measurementUncertaintyUnivariate")
    if not form.expanded:
        _add(uncertainty, "si:standardMU/si:valueStandardMU", f"{total:f}")
        return
    # The schema demands a probability with k. It is that of Student's t, which is normal without degrees of freedom.
    probability = 2 * stats.t.cdf(float(entry.k), float(entry.dof or "inf")) - 1
    expanded = _add(uncertainty, "si:expandedMU")
    _add(expanded, "si:valueExpandedMU", f"{total:f}")
    _add(expanded, "si:coverageFactor", f"{Decimal(entry.k):f}")
    _add(expanded, "si:coverageProbability", f"{probability:.3f}")


def _name(parent: Element, text: str) -> None:
    _add(parent, "dcc:name/dcc:content", text)


def _add(parent: Element, path: str, text: str = "", **attributes: str) -> Element:
    """Add each element of `path` within the one before it. The last, which is returned, has the text."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = " ".join(printable(text).split())
    parent.attrib |= attributes
    return parent
