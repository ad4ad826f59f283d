import subprocess
import sys

import pytest

from tests.support.deployments import CHECKOUT


@pytest.mark.parametrize(("ci", "status", "verdict"), [("", 0, "1 skipped"), ("true", 1, "1 failed")])
def test_a_missing_program_skips_at_home_and_fails_in_ci(tmp_path, monkeypatch, ci, status, verdict):
    (tmp_path / "test_it.py").write_text("from tests.support.skips import program\ndef test_it(): program('absent')")
    monkeypatch.setenv("CI", ci)
    monkeypatch.setenv("PYTHONPATH", str(CHECKOUT))
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    command = [sys.executable, "-m", "pytest", "-p", "tests.support.skips", "-rs"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == status
    assert verdict in finished.stdout
    assert "absent is not installed" in finished.stdout
