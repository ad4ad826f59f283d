"""An uncertainty that is unlike those at an artefact's other points."""

from collections.abc import Mapping

from .content import Entry

APART = 8  # a little under a tenfold slip
FEWEST_POINTS = 4


def odd_uncertainties(entries: Mapping[str, Entry], *, relative: bool) -> dict[str, str]:
    """A warning by point. It must stand apart in absolute and in relative form, since either may be steady."""
    pairs = {
        key: (float(each.total), abs(float(each.value))) for key, each in entries.items() if each.total and each.value
    }
    stated = {key: total for key, (total, value) in pairs.items() if value}
    if len(stated) < FEWEST_POINTS:
        return {}
    other_form = {key: total * pairs[key][1] if relative else total / pairs[key][1] for key, total in stated.items()}
    return {
        key: f"{entries[key].total} is far {word} than at every other point. Check the decimal mark and the exponent."
        for key, word in _apart(stated) & _apart(other_form)
    }


def _apart(sizes: Mapping[str, float]) -> set[tuple[str, str]]:
    least, second, *_, last_but_one, most = sorted(sizes, key=sizes.__getitem__)
    found = {(least, "smaller"): (second, least), (most, "larger"): (most, last_but_one)}
    return {odd for odd, (high, low) in found.items() if sizes[high] > APART * sizes[low]}
