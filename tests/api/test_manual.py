import os
import subprocess
import sys

from kcportal.submissions.models import Revision
from tests.support.api import ROOT, Api, from_the_manual
from tests.support.cast import make_cast
from tests.support.results import begin


def test_the_manuals_script_submits_a_round_and_fetches_the_receipt(live_server, db, tmp_path):
    cast = make_cast(identifier="DEMO.T-K1").start()
    visit = begin(cast.visit(2))
    environment = {
        "KCPORTAL_API": live_server.url + ROOT,
        "KCPORTAL_TOKEN": Api(cast.participant).token,
        "no_proxy": "*",
    }

    def run():
        # Without site packages, so it can use only the standard library.
        command = [sys.executable, "-I", "-S", "-c", from_the_manual("python")]
        return subprocess.run(command, env=os.environ | environment, cwd=tmp_path, capture_output=True, text=True)

    first, again = run(), run()

    assert first.stdout == "Signed revision 1. The receipt is in receipt.pdf.\n", first.stderr
    assert (tmp_path / "receipt.pdf").read_bytes().startswith(b"%PDF-")
    assert again.stderr.startswith("0 visits await results.")
    revision = Revision.objects.get(visit=visit, user=cast.participant.user)
    assert revision.content.table(visit.artefacts.get(artefact_type="a").pk).points["p1"].value == "0.920100"
