import csv
import json
import os

import pytest

from eqcore.cli import main

# With no seed, two-roads has the answer 2,500 and capacity 6.
ANN = {"format": "eqcore-homework", "version": 1, "name": "Ann", "seed": None}
ANN["answers"] = {"two-roads": 2503, "capacity": 7}


@pytest.fixture
def mark(tmp_path, capsys):
    """Hands in files, marks them, and gives the exit status, the screen, warnings and the table."""

    def run(files, *flags):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            written = content if isinstance(content, bytes) else json.dumps(content).encode()
            (tmp_path / name).write_bytes(written)
        out = tmp_path / "marks.csv"
        with pytest.raises(SystemExit) as ended:
            main(["mark", str(tmp_path), "--out", str(out), *flags])
        table = out.read_text("utf-8").splitlines() if out.exists() else []
        rows = {row["file"]: row for row in csv.DictReader(table)}
        return ended.value.code, *capsys.readouterr(), rows

    return run


def test_marks_come_from_the_seed_and_from_nothing_else_in_the_file(mark):
    boast = {"total": 8, "marks": {"capacity": 1}, "expected": {"capacity": 7}}
    files = {"ann.json": ANN | boast, "group/bob.txt": ANN | {"name": "Bob", "seed": "s42"}}
    status, screen, warnings, rows = mark(files | {".DS_Store": b"\0"})
    ann, bob = rows.values()
    assert (status, warnings) == (0, "")
    assert [ann[key] for key in ("total", "two-roads", "capacity", "noise")] == ["1", "1", "0", ""]
    assert (ann["capacity_given"], ann["capacity_expected"]) == ("7.0", "6.0")
    assert (bob["seed"], bob["two-roads"], bob["file"]) == ("s42", "0", "group/bob.txt")
    assert screen.splitlines()[1].split()[:5] == ["1", "-", "-", "-", "0"]
    assert screen.splitlines()[2].split()[-4:] == ["0", "s42", "Bob", "group/bob.txt"]
    assert mark({})[1:] == (screen, "", rows)  # its own table is no homework


def test_each_bad_file_is_named_and_the_rest_are_marked(mark, tmp_path):
    whole = json.dumps(ANN).encode()
    bad = {
        "ann (1).json": (json.dumps(ANN, indent=1).encode("utf-16"), "duplicate of ann.json"),
        "cut.json": (whole[:-9], "breaks at line 1"),
        "empty.json": (b"", "empty"),
        "essay.pdf": (b"%PDF-1.7\xff\xfe", "not an eqcore homework"),
        "other.json": ([1, 2], "not an eqcore homework"),
        "deep.json": (b"[" * 90_000, "not an eqcore homework"),
        "all.zip": (b"PK\x03\x04", "Unpack"),
        "huge.json": (whole + b" " * 100_000, "too large"),
        "newer.json": (ANN | {"version": 2, "answers": []}, "Upgrade eqcore"),
        "unversioned.json": (ANN | {"version": True}, "no format version"),
        "nameless.json": (ANN | {"name": " "}, "no name"),
        "latin.json": (whole.replace(b"Ann", b"Ren\xe9"), "not UTF-8"),
        "seed.json": (ANN | {"seed": "=1+1"}, "no valid seed"),
        "seedless.json": (whole.replace(b'"seed"', b'"sed"'), "no valid seed"),
        "list.json": (ANN | {"answers": [2500]}, "no answers"),
        "words.json": (ANN | {"answers": {"noise": "81.8"}}, "'noise' is not a number"),
        "nan.json": (ANN | {"answers": {"noise": float("nan")}}, "not a number"),
        "long.json": (whole.replace(b"2503", b"9" * 5000), "not a number"),
        "twice.json": (whole.replace(b"capacity", b"two-roads"), "'two-roads' twice"),
    }
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
    status, screen, warnings, rows = mark({"ann.json": ANN} | {n: c for n, (c, _) in bad.items()})
    assert status == 0 and rows["ann.json"]["total"] == "1" and "Files marked: 1 of" in screen
    for name, (_, reason) in bad.items():
        assert reason in rows[name]["note"] and rows[name]["total"] == ""
        assert f"{name}: {rows[name]['note']}" in warnings


def test_two_files_of_one_name_are_both_marked_and_point_at_each_other(mark):
    later = ANN | {"name": " ANN", "answers": {"two-roads": 2500, "capacity": 6, "ferries": 3}}
    _, _, warnings, rows = mark({"a.json": ANN, "b.json": later})
    assert [row["total"] for row in rows.values()] == ["1", "2"]
    assert "a.json: b.json has the same name" in warnings
    assert "a.json has the same name" in rows["b.json"]["note"] and "'ferries'" in warnings


def test_names_stay_text_on_the_screen_and_in_the_table(mark):
    names = ['=HYPERLINK("x")', "@a,b", "[red]<b>x</b>\x1b[2J\u202e\n1  1  Eve\ud800"]
    files = {f"+{place}.json": ANN | {"name": name} for place, name in enumerate(names)}
    status, screen, _, rows = mark(files)
    assert status == 0 and "[red]<b>x</b>?[2J 1 1 Eve" in screen and names[0] in screen
    assert [rows[f"'+{place}.json"]["name"] for place in (0, 1)] == [f"'{n}" for n in names[:2]]
    assert "\x1b" not in rows["'+2.json"]["name"]


def test_nothing_to_mark_and_a_table_in_place_of_homework_are_refused(mark, tmp_path):
    status, _, warnings, rows = mark({"essay.txt": b"Dear sir"})
    assert (status, rows) == (2, {}) and "essay.txt" in warnings and "no homework" in warnings
    status, _, warnings, _ = mark({"ann.json": ANN}, "--out", str(tmp_path / "ann.json"))
    assert status == 2 and ".csv" in warnings
    assert json.loads((tmp_path / "ann.json").read_text("utf-8")) == ANN
