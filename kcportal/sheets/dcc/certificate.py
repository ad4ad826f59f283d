"""What one certificate states: its laboratory, items and dates, and each result with its point.

Versions 2.4 and 3.x differ in nothing that is read here. The schemas are at https://www.ptb.de/dcc/.
"""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import chain
from typing import NamedTuple, TypeVar
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from .. import limits
from ..problems import SheetError
from ..text import quoted, tidy
from .dsi import in_symbols

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
_PREFIXES = {address: prefix for prefix, address in NAMESPACES.items()}
_DEEPEST = 100
_NUMBER = re.compile(r"[-+]?([0-9]{1,60}\.?[0-9]{0,60}|\.[0-9]{1,60})([eE][-+]?[0-9]{1,3})?")

# What may give a result's point, the most telling first. A calibration value is the point that was aimed at, and so
# is the same for all laboratories, where a reference value is the one that was reached.
_POINT_ROLES = ("calibrationValue", "referenceValue", "nominalValue")
_EXPANDED = ("uncertainty", "valueExpandedMU")
_STANDARD = ("standardUnc", "valueStandardMU")

T = TypeVar("T")


class Real(NamedTuple):
    """One number of the D-SI. A value of None is "NaN", and an uncertainty without k is a standard one."""

    value: Decimal | None
    unit: str
    uncertainty: Decimal | None = None
    k: Decimal | None = None
    label: str = ""


Hybrid = tuple[Real, ...]  # the same number in one unit or more


class Item(NamedTuple):
    name: str
    identifications: tuple[str, ...]  # such as its serial number


@dataclass(frozen=True)
class StatedResult:
    item: Item
    names: tuple[str, ...]  # of the elements that it lies in, from the measurement result to its quantity
    role: str  # its refType without the prefix, such as "measurementError"
    point: tuple[Hybrid | str, ...]  # one for each quantity that says where it was measured
    result: Hybrid
    relative: Real | None  # its relative uncertainty


@dataclass
class Certificate:
    lab: str
    day: date | None  # the middle of the calibration
    results: list[StatedResult] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was assumed
    left_out: list[str] = field(default_factory=list)  # what could not be read, and why


def is_certificate(data: bytes) -> bool:
    """By its root's name, which may follow a long comment. Without its zero bytes, UTF-16 reads as ASCII."""
    start = data[:100_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") and b"digitalCalibrationCertificate" in start


def read_certificate(data: bytes) -> Certificate:
    """Raises SheetError for a file that is no certificate, or that has no result."""
    root = _parse(data)
    version = root.get("schemaVersion", "")
    if root.tag != "dcc:digitalCalibrationCertificate":
        raise SheetError(f"It is no Digital Calibration Certificate of the namespace {NAMESPACES['dcc']}.")
    if not version.startswith(("2.4", "3.")):
        raise SheetError(f"The certificate's schemaVersion is {quoted(version)}. Versions 2.4 and 3.x can be read.")
    lab = _name(_first(root, "dcc:administrativeData", "dcc:calibrationLaboratory", "dcc:contact"))
    if not lab:
        raise SheetError("The certificate names no calibrationLaboratory.")
    core = _first(root, "dcc:administrativeData", "dcc:coreData")
    certificate = Certificate(lab, _middle(core))
    if any(child.tag == "Signature" for child in root):
        certificate.notes.append("The certificate has a digital signature. It is not verified.")
    else:
        certificate.notes.append("The certificate's origin is not checked: a signature is not verified.")

    finder = _ResultFinder(certificate, _first(root, "dcc:administrativeData", "dcc:items"))
    for measurement in _children(_first(root, "dcc:measurementResults"), "dcc:measurementResult"):
        for result in _children(_first(measurement, "dcc:results"), "dcc:result"):
            finder.read([measurement, result, _first(result, "dcc:data")], [])
    if not certificate.results:
        raise SheetError(
            "The certificate has no result: no real quantity under results/result/data has an uncertainty."
        )
    return certificate


class _ResultFinder:
    """Goes down through a result's lists. It never enters influence conditions or metadata, which hold no results."""

    def __init__(self, certificate: Certificate, items: Element) -> None:
        self.certificate = certificate
        self.items: list[Item] = []
        self.items_by_id: dict[str, Item] = {}
        for element in _children(items, "dcc:item"):
            numbers = _children(_first(element, "dcc:identifications"), "dcc:identification")
            identifications = [_text(_first(each, "dcc:value")) for each in numbers]
            item = Item(_name(element), tuple(identifications))
            self.items.append(item)
            for part in element.iter():  # a result may refer to the item by the id of any of its parts
                if "id" in part.attrib:
                    self.items_by_id[part.attrib["id"]] = item

    def read(self, path: list[Element], outer_points: list[Element]) -> None:
        """Take the results in the last element of `path`. `outer_points` are those of the list around it."""
        quantities = [each for each in _children(path[-1], "dcc:quantity") if "limit" not in _role(each).lower()]
        results = self._results_among(quantities)
        points = _points_among(quantities, results) or outer_points
        # Point, result, point, result: each has its own. Otherwise all the points are coordinates of each result.
        order = ""
        for each in quantities:
            if each in results:
                order += "r"
            elif each in points:
                order += "p"
        take_turns = len(results) > 1 and order in ("pr" * len(results), "rp" * len(results))
        for index, quantity in enumerate(results):
            beside = [points[index]] if take_turns else points
            own_points = _calibration_values([quantity]) or beside or self._unmarked_point(quantity, quantities)
            self._take([*path, quantity], own_points)
        for inner in _children(path[-1], "dcc:list"):
            self.read([*path, inner], points)

    def _results_among(self, quantities: list[Element]) -> list[Element]:
        """Those with an uncertainty. Beside an error of measurement, the values that it comes from are no results."""
        uncertain = [each for each in quantities if _has_uncertainty(each)]
        errors = [each for each in uncertain if _role(each) == "measurementError"]
        others = [each for each in uncertain if _role(each) not in _POINT_ROLES]
        results = errors or others or uncertain
        for each in quantities:
            if any(part.tag.startswith("si:complex") for part in each.iter()):
                self.certificate.left_out.append(f"{_called(each)} is complex, and is left out.")
            elif each in uncertain and each not in results:
                self.certificate.notes.append(f"{_called(each)} has an uncertainty too, but is not taken as a result.")
        return results

    def _unmarked_point(self, result: Element, quantities: list[Element]) -> list[Element]:
        """Older certificates have no refType. The first column of their table is then the point."""
        for each in quantities:
            is_reading = _role(each) in ("measuredValue", "indicationValue")
            if not is_reading and not _has_uncertainty(each) and len(_numbers(each)) == len(_numbers(result)):
                self.certificate.notes.append(f"{_called(each)} is taken as the point of {_called(result)}.")
                return [each]
        return []

    def _take(self, path: list[Element], points: list[Element]) -> None:
        """Add a result for each number of the quantity at the end of `path`, at its place among these `points`."""
        quantity = path[-1]
        numbers = _numbers(quantity)
        count = len(numbers)
        limits.check_results(len(self.certificate.results) + count)
        coordinates: list[list[Hybrid] | list[str]] = []
        for each in points:
            if stated := _numbers(each):
                coordinates.append(_one_each(stated, count, f"values of {_called(each)}"))
            else:
                coordinates.append([_in_english(_first(each, "dcc:noQuantity"))] * count)
        if not points and count > 1:
            coordinates.append([each[0].label or f"no. {place}" for place, each in enumerate(numbers, 1)])
            self.certificate.notes.append(f"{_called(quantity)} has no points, so its values go by label or by order.")
        relative = []
        for stated_relative in _first(quantity, "dcc:relativeUncertainty"):
            relative += _reals(stated_relative)
        relatives = _one_each(relative, count, "relative uncertainties") if relative else [None] * count
        item = self._item(path)
        names = tuple(_name(element) for element in path if _name(element))
        for index, result in enumerate(numbers):
            point = tuple(coordinate[index] for coordinate in coordinates)
            self.certificate.results.append(StatedResult(item, names, _role(quantity), point, result, relatives[index]))

    def _item(self, path: list[Element]) -> Item:
        """The item that the nearest refId names. Failing that, the only one, or else the measurement's own name."""
        for element in reversed(path):
            for reference in element.get("refId", "").split():
                if reference in self.items_by_id:
                    return self.items_by_id[reference]
        return self.items[0] if len(self.items) == 1 else Item(_name(path[0]), ())


def _points_among(quantities: list[Element], results: list[Element]) -> list[Element]:
    others = [each for each in quantities if each not in results]
    for role in _POINT_ROLES:
        points = [each for each in others if _role(each) == role]
        if role == "calibrationValue":
            points = points or _calibration_values(others)
        if points:
            return points
    return []


def _calibration_values(quantities: list[Element]) -> list[Element]:
    """Those in the quantities' metadata, which is where a reference value usually has them."""
    found = []
    for quantity in quantities:
        for statement in _first(quantity, "dcc:measurementMetaData"):
            stated = _children(_first(statement, "dcc:data"), "dcc:quantity")
            found += [each for each in stated if "calibrationValue" in (_role(statement), _role(each))]
    return found


def _has_uncertainty(quantity: Element) -> bool:
    has_relative = len(_first(quantity, "dcc:relativeUncertainty")) > 0
    reals = chain.from_iterable(_numbers(quantity))
    return any(has_relative or real.uncertainty is not None for real in reals)


def _numbers(quantity: Element) -> list[Hybrid]:
    """Each number of a quantity, in every unit that it is given in."""
    forms = [each for each in quantity if each.tag.startswith("si:")]
    if forms and forms[0].tag == "si:hybrid":
        forms = list(forms[0])
    lists = [_reals(form) for form in forms]
    if len({len(each) for each in lists}) > 1:
        raise SheetError(f"The lists in the si:hybrid of {_called(quantity)} differ in length.")
    return list(zip(*lists, strict=True))


def _reals(element: Element) -> list[Real]:
    """Every real number in an element of the D-SI, however its lists are nested."""
    reals: list[Real] = []
    if element.tag == "si:list":
        for each in element:
            reals += _reals(each)
    elif element.tag == "si:realList":  # its unit and its uncertainty serve each number that has none
        shared = [each for each in element if each.tag.startswith("si:list")]
        for each in _children(element, "si:real"):
            reals += _flat_reals([*shared, each])
    elif "complex" not in element.tag:
        reals = _flat_reals([element])
    return reals


def _flat_reals(elements: list[Element]) -> list[Real]:
    """The numbers of a si:real or a si:realListXMLList, whose parts have the same names but for their ending."""
    parts: dict[str, list[str]] = {}
    for element in elements:
        for each in element.iter():
            if "Region" in each.tag:
                raise SheetError("An uncertainty is given as a region of several values. Give one for each value.")
            name = each.tag.removeprefix("si:").removesuffix("XMLList")
            if name == "listUnit":
                name = "unit"
            if text := _text(each):
                parts[name] = text.split() if "XMLList" in each.tag else [text]
    values = parts.get("value", [])

    def column(*names: str) -> list[str]:
        """An entry for each value, from the first of these parts that is given."""
        for name in names:
            if name in parts and values:
                return _one_each(parts[name], len(values), f"entries of si:{name}")
        return [""] * len(values)

    labels = parts.get("label", [])
    reals = []
    rows = zip(values, column("unit"), column(*_EXPANDED, *_STANDARD), column("coverageFactor"), strict=True)
    for index, (value, unit, uncertainty, k) in enumerate(rows):
        is_expanded = any(name in parts for name in _EXPANDED) and elements[-1].tag != "si:constant"
        if is_expanded and _number(uncertainty) and not _number(k):
            raise SheetError(f"The expanded uncertainty {uncertainty} has no coverageFactor.")
        label = labels[index] if len(labels) == len(values) else ""
        reals.append(Real(_number(value), in_symbols(unit), _number(uncertainty), _number(k), label))
    return reals


def _one_each(entries: list[T], count: int, what: str) -> list[T]:
    """A list of one entry serves all the values."""
    if len(entries) not in (1, count):
        raise SheetError(f"There are {len(entries)} {what} for {count} values. Give one for each, or one for all.")
    return entries * count if len(entries) == 1 else entries


def _number(text: str) -> Decimal | None:
    if text in ("", "NaN"):
        return None
    if not _NUMBER.fullmatch(text) or abs(Decimal(text).adjusted()) > 100:
        raise SheetError(f"{quoted(text)} in the certificate is not a number that can be computed with.")
    return Decimal(text)


def _middle(core: Element) -> date | None:
    texts = [_text(_first(core, f"dcc:{end}PerformanceDate")) for end in ("begin", "end")]
    try:
        days = [date.fromisoformat(text[:10]) for text in texts if text]  # a time zone may follow
    except ValueError as error:
        raise SheetError(f"The dates in coreData, {' and '.join(map(quoted, texts))}, cannot be read.") from error
    return days[0] + (days[-1] - days[0]) // 2 if days else None


def _role(element: Element) -> str:
    """What its refType says that it is. Of several, the one of the basic vocabulary."""
    types = sorted(element.get("refType", "").split(), key=lambda each: not each.startswith("basic_"))
    roles = [each.rpartition("_")[2] for each in types]
    known = [role for role in roles if role in (*_POINT_ROLES, "measurementError")]
    if known:
        return known[0]
    return roles[0] if roles else ""


def _called(quantity: Element) -> str:
    return quoted(_name(quantity) or quantity.get("refType") or "A quantity with no name")


def _name(element: Element) -> str:
    return _in_english(_first(element, "dcc:name"))


def _in_english(text: Element) -> str:
    """English where there is a choice, so that the certificates of different countries agree."""
    contents = _children(text, "dcc:content")
    english = [each for each in contents if each.get("lang") == "en"]
    return _text((english or contents)[0]) if contents else ""


def _text(element: Element) -> str:
    return tidy(element.text or "")


def _children(element: Element, tag: str) -> list[Element]:
    return [child for child in element if child.tag == tag]


def _first(element: Element, *tags: str) -> Element:
    """The element at the end of this path, or an empty one."""
    for tag in tags:
        children = _children(element, tag)
        element = children[0] if children else Element(tag)
    return element


def _parse(data: bytes) -> Element:
    """The tree, with tags such as "dcc:name" whatever prefixes the file uses.

    Entities and outside files can only be declared in a DOCTYPE. Parsing stops at the start of one, so nothing is
    expanded or fetched.
    """
    limits.check_size(len(data), limits.MAX_FILE_BYTES, "is")
    limits.check_count(data.count(b"<"), limits.MAX_TAGS, "XML tags")
    builder = TreeBuilder()
    open_tags: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        address, _, tag = name.rpartition(" ")
        open_tags.append(f"{_PREFIXES[address]}:{tag}" if address in _PREFIXES else tag)
        limits.check_count(len(open_tags), _DEEPEST, "levels of XML")
        builder.start(open_tags[-1], attributes)

    def end(name: str) -> None:
        builder.end(open_tags.pop())

    def refuse_doctype(*_: object) -> None:
        raise SheetError("The certificate has a DOCTYPE, which could define entities. Remove it: a DCC needs none.")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(data, True)
    except SheetError:
        raise
    except (expat.ExpatError, ValueError, LookupError) as error:  # the last two for an encoding that it lacks
        raise SheetError(f"The certificate is not well-formed XML: {error}.") from error
    return builder.close()
