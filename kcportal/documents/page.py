"""The printed page that PDF and Word share. Lengths are in points."""

from kcportal.documents.model import Document

MM = 72 / 25.4
WIDTH = 160 * MM
WIDEST = 186 * MM  # a table may reach into the margins, if that keeps it whole
LANDSCAPE_WIDTH = 247 * MM
GRAPH_HEIGHT = 205 * MM
PHOTOGRAPH_HEIGHT = 110 * MM
LABEL_WIDTH = 118
CONTENTS_DEPTH = 2
MOST_LINES = 8  # of affiliations
LONGEST_RUNNING_TITLE = 60  # characters

# Not strftime: a report's bytes must not depend on the locale.
MONTHS = "January February March April May June July August September October November December"


def edition(document: Document) -> str:
    date = f"{document.date.day} {MONTHS.split()[document.date.month - 1]} {document.date.year}"
    return f"{document.version} · {date}" if document.version else date


def affiliations(document: Document) -> list[str]:
    """Many run on in one paragraph, which leaves the abstract its place on the title page."""
    places = list(document.affiliations)
    return places if len(places) <= MOST_LINES else ["; ".join(places)]


def running_title(document: Document) -> str:
    title = " ".join((document.identifier or document.title).split())
    return title if len(title) <= LONGEST_RUNNING_TITLE else title[: LONGEST_RUNNING_TITLE - 1] + "…"
