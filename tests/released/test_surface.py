"""The released surface may grow, and never shrinks. `surface.txt` was written by the release itself."""

from pathlib import Path

from tests.released import surface

RELEASED = set(Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines())


def broken_promises(released, today):
    owners = {line.partition(" | ")[0] for line in released}
    lost = [f"lost: {line}" for line in released - today if " | needs " not in line]
    demanded = [f"new: {line}" for line in today - released if line.partition(" | needs ")[0] in owners]
    return sorted(lost + demanded)


def test_all_that_was_released_is_still_there(monkeypatch):
    monkeypatch.setenv("DJANGO_SETTINGS_MODULE", "tests.settings")  # A command sets it, and this puts it back.
    today = {*surface.library(), *surface.commands(), *surface.json_of_analyse()}
    today |= {*surface.api(), *surface.pages(), *surface.deployment()}

    assert broken_promises(RELEASED, today) == []


def test_growth_passes_and_a_loss_or_a_new_demand_does_not():
    released = {"f | takes x by name", "f | needs x"}

    assert broken_promises(released, {"f | takes x by name", "f | takes y by name", "g | needs z"}) == []
    assert broken_promises(released, {"f | needs y"}) == ["lost: f | takes x by name", "new: f | needs y"]
