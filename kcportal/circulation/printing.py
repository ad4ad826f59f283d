"""A signed form B.1 or B.2 as a document."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.utils import timezone

from kcportal.documents import Block, Document, Facts, Figure, Heading, Paragraph, Prose, Strong
from kcportal.web.words import in_words

from .circuit import Circuit
from .models import Artefact, Departure, Receipt, Visit


def header(form: Receipt | Departure) -> list[tuple[str, str]]:
    """The labels and values above the answers, the same on the page and on paper."""
    visit = form.visit
    circuit = Circuit(form.comparison, visit.set)
    if visit.one_way:
        journey = [
            ("Sent on", in_words(visit.sent_on) if visit.sent_on else ""),
            ("Received on", in_words(form.dated_on)),
        ]
    elif isinstance(form, Receipt):
        journey = [("From", laboratories_of(circuit.before(visit))), ("Received on", in_words(form.dated_on))]
    else:
        journey = [("To", laboratories_of(circuit.after(visit))), ("Sent on", in_words(form.dated_on)), *shipment(form)]
    held = form.comparison.protocol.words.say("Artefacts")
    if visit.one_way:
        held = "Samples expected" if form.incomplete else "Serial numbers confirmed"
    pairs = [
        ("Laboratory", f"{visit.laboratory.name} ({visit.laboratory})" if visit.laboratory.name else visit.laboratory),
        ("Set", visit.which.removeprefix("set ")),
        (held, labels(form, form.artefacts.all())),
        *journey,
    ]
    return [(label, str(value)) for label, value in pairs if value]


def labels(form: Receipt | Departure, artefacts: QuerySet[Artefact]) -> str:
    return ", ".join(artefact.label for artefact in form.comparison.artefacts.filter(pk__in=artefacts))


def laboratories_of(visits: list[Visit]) -> str:
    """Such as "PTB and NPL". There are several only where sets part or meet."""
    return " and ".join(dict.fromkeys(str(visit.laboratory) for visit in visits))


def shipment(departure: Departure) -> list[tuple[str, str]]:
    pairs = {"Carrier": departure.carrier, "Tracking number": departure.tracking, "Customs carnet": departure.carnet}
    return [(label, value) for label, value in pairs.items() if value]


def signature(form: Receipt | Departure) -> list[tuple[str, str]]:
    behalf = f", on behalf of {form.visit.laboratory}" if form.on_behalf else ""
    return [("Signed by", form.signature + behalf), ("Signed on", in_words(timezone.localdate(form.created_at)))]


def document(form: Receipt | Departure) -> Document:
    photographs = [
        Figure(f"photograph-{number}", f"Photograph: {picture.name}", picture.read(), picture.name)
        for number, picture in enumerate(form.photographs.all())
    ]
    return Document(
        title=form.heading,
        identifier=str(form.comparison),
        date=form.dated_on,
        title_page=False,
        blocks=[Facts(header(form)), *_answers(form), Heading("Signature"), Facts(signature(form)), *photographs],
    )


def _answers(form: Receipt | Departure) -> Iterator[Block]:
    yield Heading("Condition")
    for question, yes, details in form.shown_answers:
        yield Paragraph((f"{question.text} ", Strong("Yes" if yes else "No")))
        if not yes:
            continue
        yield Prose(details)
        affected = labels(form, form.affected.all()) if question.name == "damaged" else ""
        if affected:
            yield Paragraph(f"Affected: {affected}")
        missing = labels(form, form.missing.all()) if question.name == "incomplete" else ""
        if missing:
            yield Paragraph(f"Missing: {missing}")
