"""What goes into the addresses: of each kind, the rival's thing first, and then the others'."""

from typing import NamedTuple

from kcportal.accounts.models import SiteInvitation
from kcportal.reports.models import Version
from tests.leaks import plants
from tests.support.cast import person

# A file's readers, by its name. Any other is a coordinator's picture or part of a report,
# which is served by its version's address alone.
PLANTED_FILES = (plants.DRAFT_DIAGRAM, plants.TECHNIQUE_PICTURE, plants.UPLOAD, plants.SCAN, plants.PHOTOGRAPH)
FILES = {plant.text: plant for plant in PLANTED_FILES}


class Thing(NamedTuple):
    args: tuple  # of its address, after any slug
    owner: str | None = None
    readers: str = ""  # the rule that stands for "its_readers"


def things_in(world):
    """By kind."""
    comparison = world.cast.comparison
    visits = [world.cast.visit(step) for step in (2, 3, 4, 6)]
    laboratories = [Thing((visit.laboratory_id,), visit.laboratory.acronym) for visit in visits]
    revisions = [Thing((each.pk,), visit.laboratory.acronym) for visit in visits for each in visit.revisions.all()]
    evaluations = _each(comparison.evaluations.reverse()[:1])
    versions = list(comparison.versions.order_by("-created_at"))
    own_sections = comparison.wordings.exclude(title="").values_list("key", flat=True)
    return {
        "-": [Thing(())],
        "laboratory": laboratories,
        "visit": [Thing((visit.pk,), visit.laboratory.acronym) for visit in visits],
        "revision": revisions,
        "member": _each(comparison.members.filter(user=person("rival")), "BETA"),
        "invitation": _each(comparison.invitations.all(), "BETA"),
        "invitation key": [Thing((world.keys["invitation"],))],
        "protocol version": _each(comparison.protocol_versions.all()[:1]),
        "number": [Thing((1,))],
        "editor's step": [Thing(("seal",)), Thing(("link",))],
        "ballot": _each(comparison.ballots.all()),
        "change": _each(comparison.ballots.filter(kind="change")),
        "file": [_file(each) for each in comparison.attachments.order_by("created_at")[:8]],
        "set": _each(comparison.sets.all()),
        "artefact": _each(comparison.artefacts.all()),
        "withdrawn measurand": _each(comparison.withdrawn_measurands.all()),
        "delay": _each(comparison.delays.all(), "BETA"),
        "job": _each(comparison.runs.filter(job__state="failed")),
        "evaluation": evaluations,
        "evaluation, number": [Thing((*each.args, 1)) for each in evaluations],
        "check": [Thing(("anomalies",))],
        "question": _each(comparison.questions.all()),
        "notice": _each(comparison.notices.all(), "BETA"),
        "exclusion": _each(comparison.exclusions.reverse()),
        "drop": _each(comparison.drops.all()),
        "passage": [Thing((key,)) for key in ("discussion", "new", *own_sections)],
        "version": [Thing((each.pk,), None, _readers(each)) for each in versions],
        "version, file": [
            Thing((each.pk, kind), None, _readers(each)) for each in versions for kind in Version.DOWNLOADS
        ],
        "version, section": [
            Thing((each.pk, part["key"]), None, _readers(each)) for each in versions for part in each.outline
        ],
        "comment": [Thing((each.pk,), None, _readers(each.version)) for each in comparison.comments.all()],
        "report's file": [Thing((kind,)) for kind in Version.DOWNLOADS],
        "executive report, file": [
            Thing((each.pk, kind)) for each in comparison.executive_reports.all() for kind in ("pdf", "docx")
        ],
        "format": [Thing(("docx",))],
        "section": [Thing((part["key"],)) for each in versions[:1] for part in each.outline] or [Thing(("front",))],
        "person": [Thing((person("rival").pk,))],
        "token": _each(person("rival").tokens.all(), "BETA"),
        "site invitation": _each(SiteInvitation.objects.all()),
        "site key": [Thing((world.keys["site"],))],
        "comparison with a coordinator": [Thing((comparison.pk,))],
        "wrong key": [Thing(("wrong",))],
        "wrong reset key": [Thing(("1", "wrong"))],
    }


def _each(rows, owner=None):
    return [Thing((row.pk,), owner) for row in rows]


def _file(attachment):
    plant = FILES.get(attachment.name.partition(".")[0])
    return Thing((attachment.pk,), plant and plant.owner, plant.rule if plant else "all_results")


def _readers(version):
    return "all_results" if version.issued_at is None else "draft_a" if version.is_draft_a else "draft_b"
