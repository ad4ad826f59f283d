import os
import subprocess
import sys
import time

import pytest

from kcportal.comparisons.models import Comparison
from kcportal.submissions.models import Revision
from tests.support.api import ROOT, Api, from_the_manual
from tests.support.cast import make_cast, person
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


@pytest.mark.slow
def test_the_manuals_script_runs_a_whole_comparison(live_server, run_jobs, no_typesetting, tmp_path):
    environment = {"KCPORTAL_API": live_server.url + ROOT, "no_proxy": "*", "TZ": "UTC"}
    for name in ("pilot", "alpha", "beta", "reviewer"):
        environment[f"TOKEN_{name.upper()}"] = Api(person(name, can_create_comparisons=name == "pilot")).token

    command = [sys.executable, "-I", "-S", "-c", from_the_manual("python", 1)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | environment, cwd=tmp_path, **pipes) as script:
        try:
            give_up = time.monotonic() + 300
            while script.poll() is None and time.monotonic() < give_up:
                run_jobs()
                time.sleep(0.3)
        finally:
            script.kill()
        printed, errors = script.communicate()

    # The results are consistent, so the method adds nothing: U = 2 √2 × 0.00005 g.
    assert printed == "ALPHA - BETA = 0.00009 g, U = 0.00014 g\nThe final report is in final.pdf.\n", errors
    assert (tmp_path / "final.pdf").read_bytes().startswith(b"PDF of Final")
    comparison = Comparison.objects.get()
    assert (comparison.stage, comparison.skips.count()) == ("final", 0)
