"""What the templates share."""

from ..protocol import Point

ONE_VALUE = (Point(key="value", label=""),)
RING = (
    "One set travels from the pilot to each laboratory in turn, and back to the pilot, whose last measurement shows "
    "whether the artefacts have changed."
)
DUTIES = (
    "A laboratory that cannot keep its dates reports the delay at once, and the pilot proposes new ones. Results that "
    "stay overdue may be left out of the report.\n\n"
    "Until Draft A is issued, a laboratory shares its results with nobody but the pilot."
)
TRANSPORT = (
    "Inspect the artefacts on the day they arrive and sign form B.1. Inspect them again before they leave and sign "
    "form B.2. Send them in their own case, marked as fragile, with papers that identify each item. Ask the pilot in "
    "good time if customs need a carnet."
)
GUM = "JCGM 100:2008, Evaluation of measurement data – Guide to the expression of uncertainty in measurement."


def wavelengths(*nanometres: str) -> tuple[Point, ...]:
    return tuple(Point(key=each.replace(".", "-"), label=f"{each} nm") for each in nanometres)


def paragraphs(*texts: str) -> str:
    return "\n\n".join(texts)
