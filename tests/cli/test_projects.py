import csv
from dataclasses import replace
from pathlib import Path

import pytest

import eqcore
from eqcore import InputError
from eqcore.io.formats.project.file import Project, project_bytes
from eqcore.model import Model
from eqcore.ui.draw.keeping import project_of
from tests.builders.test_drawing import BRAESS
from tests.projects import NAME, exactly, full_project, opened


def answer(outcome):
    return {name: outcome.json[name] for name in ("objective", "total_travel_time")}


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("", "--gamma 2 --demand-scale 0.5"),
        ("--gamma 0", "--demand-scale 0.5"),
        ("--demand-scale 1 --capacity-scale 2", "--gamma 2 --capacity-scale 2"),
    ],
)
def test_a_projects_model_is_the_default_and_flags_override_it(command, typed, meant):
    assert command("convert braess a.eqcore --to project --gamma 2 --demand-scale 0.5").status == 0
    solved = command(f"solve a.eqcore --json {typed}")
    assert answer(solved) == answer(command(f"solve braess --json {meant}"))
    assert "From the project's model" in solved.err


def test_convert_keeps_every_flag_of_the_model(command):
    model = full_project().model
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in vars(model).items())
    assert (
        command(f"convert cars-and-trucks a.eqcore --to project --no-u-turns {flags}").status == 0
    )
    saved = opened(Path("a.eqcore").read_bytes())
    assert saved.model == model
    assert exactly(saved.network) == exactly(eqcore.load("cars-and-trucks", no_u_turns=True))


def test_the_other_commands_take_the_model_too(command):
    command("convert braess a.eqcore --to project --gamma 2 --demand-scale 0.5")
    command("sweep a.eqcore --out a.csv")
    command("sweep braess --out b.csv --gamma 2 --demand-scale 0.5")
    [a], [b] = (csv.DictReader(Path(f).read_text().splitlines()) for f in ("a.csv", "b.csv"))
    assert (a["gamma"], a["total_travel_time"]) == (b["gamma"], b["total_travel_time"])
    drift = "--mean-field --horizon 1 --out"
    command(f"dynamics a.eqcore {drift} c.csv")
    command(f"dynamics braess --gamma 2 --demand-scale 0.5 {drift} d.csv")
    assert Path("c.csv").read_text() == Path("d.csv").read_text()


def test_edits_are_made_only_when_asked_for(command):
    braess = eqcore.load("braess")
    shortcut = int((braess.free_flow + braess.congestible * 1e9).argmin()) + 1
    Path("a.eqcore").write_bytes(project_bytes(Project(network=braess, edits=f"close-{shortcut}")))
    before, after = (command(f"solve a.eqcore --gap 1e-9 --json {x}") for x in ("", "--with-edits"))
    assert before.json["total_travel_time"] == pytest.approx(4000 * 80)
    assert after.json["total_travel_time"] == pytest.approx(4000 * 65)
    assert ["--with-edits" in str(each.json["warnings"]) for each in (before, after)] == [1, 0]


def test_a_banned_turn_and_a_new_road_are_made_like_any_edit(command):
    diamond = project_of(replace(BRAESS, roads=BRAESS.roads[:4]))
    for edits, minutes in ("ban-1-3", 85), ("road-1-4-10-1e9", 10):
        Path("a.eqcore").write_bytes(project_bytes(replace(diamond, edits=edits)))
        solved = command("solve a.eqcore --with-edits --gap 1e-9 --json")
        assert solved.json["total_travel_time"] == pytest.approx(4000 * minutes)


def test_converting_a_project_changes_only_what_the_flags_say(command):
    Path("a.eqcore").write_bytes(project_bytes(full_project()))
    assert command("convert a.eqcore b.eqcore --to project --gamma 3").status == 0
    expected = exactly(full_project())
    expected["model"]["gamma"] = 3
    assert exactly(opened(Path("b.eqcore").read_bytes())) == expected


@pytest.mark.parametrize(
    "words",
    [
        "convert braess out.zip --to project",
        "convert braess out --to tntp --gamma 1",
        "convert braess out.eqcore --to project --gamma -1",
        "convert a.eqcore a.eqcore --to project --gamma 1",
        "solve braess --with-edits",
        "solve cut.eqcore",
        "projects remove",
        "projects sharing maybe",
    ],
)
def test_bad_input_is_refused_and_writes_nothing(command, words):
    content = project_bytes(Project(network=eqcore.load("braess"), model=Model(gamma=2)))
    Path("a.eqcore").write_bytes(content)
    Path("cut.eqcore").write_bytes(content[:500])
    assert command(words).status == 2
    assert (len(list(Path().iterdir())), Path("a.eqcore").read_bytes()) == (2, content)


def test_the_host_lists_removes_and_turns_sharing_off(command, store):
    link, key = store.share("ann", NAME, b"town", "", ""), store.keep("ann", "b", b"other")
    listed = command("projects list").out
    assert link in listed and "<img src=x>" in listed and "\x1b" not in listed
    rows = command("projects --json").json["projects"]
    assert [(row["id"], row["kind"]) for row in rows] == [(link, "shared"), (key, "private")]

    assert command("projects remove", link, "mistyped").status == 2
    assert command("projects remove --older-than 1 --json").json == {"removed": []}
    assert command("projects remove", f"http://127.0.0.1:8501/shared/{link}").status == 0
    with pytest.raises(InputError, match="host of this server has removed"):
        store.link(link)
    assert command("projects remove --older-than 0 --json").json == {"removed": [key]}
    command("projects sharing off")
    assert not store.sharing_allowed()
