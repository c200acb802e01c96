"""Every example in the manual runs as it stands, and its links, paths and limits are true."""

import re
import shlex
from pathlib import Path

import pytest

import eqcore
from eqcore import limits
from eqcore.cli import main
from eqcore.ui.network.sources import MAX_UPLOAD_MB

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PAGES += sorted((ROOT / "sample_networks").rglob("README.md"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def examples(page):
    return re.findall(r"^```(python|sh)\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, code in examples(page):
        if language == "python":
            exec(code, names)
            continue
        for line in code.replace("\\\n", " ").splitlines():
            command, *arguments = shlex.split(line, comments=True)
            assert command == "eqcore", f"{line!r} cannot be tested: put it in a text block"
            with pytest.raises(SystemExit) as ended:
                main(arguments)
            assert ended.value.code == 0, line


@each_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_to_sections_find_their_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)\)", page.read_text("utf-8"))
    lost = [
        f"{file}#{anchor}"
        for file, anchor in links
        if anchor not in anchors(page.parent / (file or page.name))
    ]
    assert lost == []


@each_page
def test_source_paths_exist(page):
    package = Path(eqcore.__file__).parent
    paths = re.findall(r"`eqcore/([^`]+)`", page.read_text("utf-8"))
    assert [path for path in paths if not (package / path).exists()] == []


@pytest.mark.parametrize(
    ("what", "stated"),
    [
        ("Links", f"{limits.LINKS.maximum:,}"),
        ("Nodes", f"{limits.NODES.maximum:,}"),
        ("Zones", f"{limits.ZONES.maximum:,}"),
        ("OD pairs with trips", f"{limits.PAIRS.maximum:,}"),
        ("Turn penalties and bans", f"{limits.TURNS.maximum:,}"),
        ("An uploaded file, as sent", f"{MAX_UPLOAD_MB} MB"),
        ("An upload, once unpacked", f"{limits.UPLOAD_BYTES.maximum // 10**6} MB"),
    ],
)
def test_the_stated_limits_are_those_of_the_code(what, stated):
    assert f"| {what} | {stated} |" in (ROOT / "docs" / "limits.md").read_text("utf-8")
