from pathlib import Path

import pytest


@pytest.mark.parametrize("kind", ["tntp", "gmns"])
def test_the_folder_solves_to_the_same_answer(command, kind):
    assert command(f"convert braess out/new --to {kind}").status == 0
    summary = command("solve out/new --gap 1e-9 --json").json
    assert summary["total_travel_time"] == pytest.approx(4000 * 80)


def test_the_input_is_never_replaced(command):
    command("convert braess town --to gmns")
    before = Path("town/link.csv").read_bytes()
    outcome = command("convert town town --to gmns --time-unit s")
    assert (outcome.status, Path("town/link.csv").read_bytes()) == (2, before)


@pytest.mark.parametrize(
    "words", ["braess out --to shp", "out --to tntp", "atlantis out --to tntp"]
)
def test_bad_input_makes_no_folder(command, words):
    assert command(f"convert {words}").status == 2
    assert not Path("out").exists()
