import io
from dataclasses import replace

import numpy as np
import pytest

import eqcore
from eqcore import InputError, limits
from eqcore.io import SAMPLES, load_upload
from eqcore.io.formats.project.file import Project, project_bytes
from tests.projects import exactly, full_project, opened, repacked

CONTENT = project_bytes(full_project())


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


def test_everything_comes_back_exactly_and_saves_to_the_same_bytes():
    assert exactly(opened(CONTENT)) == exactly(full_project())
    assert project_bytes(opened(CONTENT)) == CONTENT


@pytest.mark.parametrize("name", [*SAMPLES, "cars-and-trucks"])
def test_a_sample_loads_from_its_project_unchanged(name, tmp_path):
    network = eqcore.load(name)
    (tmp_path / "a.EQCORE").write_bytes(project_bytes(Project(network=network)))
    assert exactly(eqcore.load(tmp_path / "a.EQCORE")) == exactly(network)


def test_load_gives_the_network_before_the_edits_and_says_so():
    network = load_upload({"town.eqcore": CONTENT})
    *others, last = network.warnings
    assert full_project().edits in last
    assert exactly(replace(network, warnings=others)) == exactly(full_project().network)


def test_other_trips_replace_a_projects_own():
    content = project_bytes(Project(network=(braess := eqcore.load("braess"))))
    ends = ",".join(map(str, braess.zone_ids))
    trips = {"trips.csv": f"origin,destination,trips\n{ends},12\n".encode()}
    assert load_upload({"a.eqcore": content}, trips).demand.total == 12
    with pytest.raises(InputError, match="unit"):
        load_upload({"a.eqcore": content}, time_unit="s")
    with pytest.raises(InputError, match="Give it by itself"):
        load_upload({"a.eqcore": content, "b.eqcore": content})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not an eqcore project"),
        (b"from,to\n1,2\n", "not an eqcore project"),
        (CONTENT[:-30], "damaged (its end is missing)"),
        (repacked(CONTENT, {"project.json": None}), "no project.json"),
        (repacked(CONTENT, {"project.json": "[" * 100_000}), "damaged"),
        (repacked(CONTENT, version=2, novelty=1), "newer eqcore, in version 2"),
        (repacked(CONTENT, version="1"), "no version"),
        (repacked(CONTENT, format="other"), "does not name the format"),
        (repacked(CONTENT, model={"rain": 1}), "`model/rain`, which this eqcore does not know"),
        (repacked(CONTENT, model={"gamma": -1}), "driver noise"),
        (repacked(CONTENT, model={"gamma": "1"}), "model/gamma holds the wrong kind"),
        (repacked(CONTENT, model={"gamma": float("nan")}), "NaN is no number"),
        (repacked(CONTENT, network={"name": "\ud800"}), "damaged"),
        (repacked(CONTENT, network={"node_ids": [1, 2]}), "damaged"),
        (repacked(CONTENT, edits="x" * 20_000), "over 16,000 characters"),
        (repacked(CONTENT, {"network/b.npy": None}), "network/b.npy"),
        (repacked(CONTENT, {"network/b.npy": npy(np.array([{}] * 6))}), "pickled"),
        (repacked(CONTENT, {"network/b.npy": npy(np.ones(6))[:-8]}), "wrong length"),
        (repacked(CONTENT, {"network/b.npy": npy(np.ones(5))}), "one value for each link"),
        (repacked(CONTENT, {"network/tail.npy": npy(np.ones(6))}), "network/tail holds the wrong"),
        (repacked(CONTENT, {"network/tail.npy": npy(np.full(6, 9, "<i4"))}), "does not exist"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_by_name_with_the_cause(content, words):
    with pytest.raises(InputError, match=r"^town\.eqcore") as refusal:
        opened(content)
    assert words in str(refusal.value)


def test_a_changed_byte_is_refused_or_changes_nothing():
    refused, whole = 0, exactly(full_project())
    for place in range(0, len(CONTENT), 59):
        changed = bytearray(CONTENT)
        changed[place] ^= 0x10
        try:
            assert exactly(opened(bytes(changed))) == whole
        except InputError:
            refused += 1
    assert refused > len(CONTENT) / 59 / 2


def test_a_small_file_that_unpacks_to_too_much_is_refused(monkeypatch):
    with pytest.raises(InputError, match=r"300 times its size.*saves no such file"):
        opened(repacked(CONTENT, {"network/b.npy": bytes(33_000_000)}))
    monkeypatch.setattr(limits, "UPLOAD_BYTES", limits.Limit(100_000, "bytes unpacked"))
    with pytest.raises(InputError, match="bytes unpacked is above the limit"):
        opened(repacked(CONTENT, {"network/b.npy": bytes(100_000)}))
    with pytest.raises(InputError, match=r"bytes of project\.json is above the limit"):
        opened(repacked(CONTENT, edits=" " * 10_000))


@pytest.mark.parametrize("name", ["LINKS", "NODES", "ZONES", "PAIRS", "CLASSES", "TURNS"])
def test_the_limits_on_any_input_hold(name, monkeypatch):
    monkeypatch.setattr(limits, name, limits.Limit(1, "things"))
    with pytest.raises(InputError, match="things is above the limit"):
        opened(CONTENT)
