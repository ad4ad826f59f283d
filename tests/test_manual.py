"""The manual points only at what exists: its own pages and pictures, the portal's buttons, and classes of the code."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# The pages that tell a user what to press. They set a button's or a page's name in bold, with a capital.
GUIDES = ["coordinator", "protocol", "laboratories", "ballots", "checks", "issuing", "participant", "pilot", "reviewer"]


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.+)$", prose(page), flags=re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    without_code = re.sub(r"`[^`\n]*`", "", prose(page))
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", without_code) if "://" not in link]


@pytest.fixture(scope="module")
def source():
    files = [*ROOT.glob("analysis/**/*.py"), *ROOT.glob("kcportal/**/*.py"), *ROOT.glob("templates/**/*.html")]
    return " ".join(" ".join(file.read_text(encoding="utf-8").split()) for file in files)


def test_every_link_leads_somewhere():
    dead = []
    for page in PAGES:
        for link in links(page):
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                dead.append(f"{page.name}: {link}")
    assert dead == []


def test_the_readme_lists_every_page():
    listed = {link.partition("#")[0] for link in links(ROOT / "README.md")}
    assert {f"docs/{page.name}" for page in PAGES[1:]} - listed == set()


def test_every_button_that_a_guide_names_is_in_the_portal(source):
    unknown = []
    for name in GUIDES:
        for label in re.findall(r"\*\*([^*]+)\*\*", " ".join(prose(ROOT / "docs" / f"{name}.md").split())):
            # The portal fills in the name of a version.
            fixed = re.sub(r" Draft [AB]-\d$", "", label)
            if label[0].isupper() and fixed not in source:
                unknown.append(f"{name}.md: {label}")
    assert unknown == []


def test_the_glossary_names_classes_that_exist(source):
    named = set(re.findall(r"`(\w+)`", prose(ROOT / "docs" / "glossary.md")))
    assert len(named) > 20
    assert named - set(re.findall(r"class (\w+)", source)) == set()
