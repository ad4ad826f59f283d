"""Recognisable values and words, each with the rule for who may come across it."""

import re
from typing import NamedTuple


class Plant(NamedTuple):
    text: str
    rule: str
    owner: str | None = None


# A number is known by its first five digits. The sixth is below five, so that rounding leaves them alone.
RESULT = Plant("0.9273519", "own_or_reported", "BETA")
SECOND_ROUND = Plant("0.9268427", "own_or_reported", "BETA")
PILOTS_RESULT = Plant("0.9246138", "own_or_reported", "PILOT")
TECHNIQUE = Plant("aardvark", "own_or_reported", "BETA")  # the report describes each facility
COMPONENT = Plant("bandicoot", "budgets_or_reported", "BETA")
SUPERSEDED = Plant("0.8817243", "records", "BETA")
OLD_TECHNIQUE = Plant("capybara", "records", "BETA")
REASON = Plant("dormouse", "records", "BETA")
NOTES = Plant("echidna", "records", "BETA")
UPLOAD = Plant("flamingo", "records", "BETA")
SCAN = Plant("gazelle", "records", "BETA")
DRAFT = Plant("0.8639418", "own", "BETA")
DRAFT_NOTES = Plant("hedgehog", "own", "BETA")
DRAFT_DIAGRAM = Plant("iguana", "own", "BETA")
FORM_B1 = Plant("jackdaw", "forms", "BETA")
FORM_B2 = Plant("kingfisher", "forms", "BETA")
PHOTOGRAPH = Plant("lemming", "forms", "BETA")
DELAY = Plant("manatee", "forms", "BETA")
NOTICE = Plant("a slip in copying", "records", "BETA")
NOTICE_ANSWER = Plant("narwhal", "records", "BETA")
REVIEW = Plant("ocelot", "records", "BETA")
CLAIM = Plant("0.00618473", "records", "BETA")
CORRECTIVE_ACTION = Plant("wolverine", "records_or_executive", "BETA")
PROPOSED = Plant("0.8952317", "draft_a")
EXCLUSION = Plant("pangolin", "reported")
DROP = Plant("quokka", "reported")
CALIBRATION = Plant("0.9187326", "calibrations_or_reported")
ASSIGNED = Plant("0.9352718", "reported")
STABILITY_TERM = Plant("0.0000738241", "reported")
HOMOGENEITY = Plant("0.9436127", "reported")
HOMOGENEITY_SAMPLE = Plant("binturong", "reported")
GONE_RESULT = Plant("0.9714628", "records", "GONE")
GONE_TECHNIQUE = Plant("reindeer", "records", "GONE")
GONE_COMPONENT = Plant("salamander", "records", "GONE")
GONE_REASON = Plant("tamarin", "records", "GONE")
GONE_EXCLUSION = Plant("urchin", "all_results")
JOB_ERROR = Plant("vicuna", "all_results")
UNISSUED_TEXT = Plant("wombat", "all_results")
OWN_SECTION = Plant("xenops", "reported")
OWN_PICTURE = Plant("quetzal", "all_results")  # its file; a report shows only its pixels
REMOVED_SECTION = Plant("numbat", "all_results")
TECHNIQUE_PICTURE = Plant("okapi", "own", "BETA")  # in a draft of form A.1
QUESTION = Plant("axolotl", "budgets")
VOTE = Plant("yellowhammer", "taking_part")
DRAFT_A_NOTE = Plant("zebrafish", "draft_a")
DRAFT_A_COMMENT = Plant("albatross", "draft_a")
DRAFT_B_COMMENT = Plant("barracuda", "draft_b")

PLANTS = {name: plant for name, plant in globals().items() if isinstance(plant, Plant)}
_WORDS = {name: plant.text for name, plant in PLANTS.items() if plant.text[0].isalpha()}
_NUMBERS = {name: plant.text.lstrip("0.")[:5] for name, plant in PLANTS.items() if name not in _WORDS}
# Random digits would match now and then: keys, hashes, tokens, and the coordinates of a drawing.
_NOISE = re.compile(r'[0-9a-f]{8}-[0-9a-f-]{27}|\w{32,}| (?:d|x|y|transform|width|height|viewbox|points)="[^"]*"')


def plants_in(text):
    """Their names."""
    text = " ".join(text.lower().split())
    run_together = text.replace(" ", "").replace(".", "").replace(",", "")
    suspects = [name for name, digits in _NUMBERS.items() if digits in run_together]
    quiet = _NOISE.sub("", text) if suspects else ""
    words = {name for name, word in _WORDS.items() if word in text}
    return words | {name for name in suspects if re.search(_spelled(_NUMBERS[name]), quiet)}


def _spelled(digits):
    """With any decimal mark, grouping or power of ten."""
    return r"(?<![\w.,])(?<!\d:)0*[.,]?(?:0 ?)*" + "[., ]?".join(digits)
