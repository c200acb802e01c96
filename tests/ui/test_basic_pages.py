"""The pages that study the paper's own model, given classes or turns."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

import eqcore
from eqcore.network import Turns
from eqcore.paths import APP_FOLDER

BRAESS = eqcore.load("braess")
BAN = Turns([0], [int((BRAESS.tail == BRAESS.head[0]).argmax())], [float("inf")])


def opened(name, own=None, **address):
    page = AppTest.from_file(APP_FOLDER / "pages" / f"{name}.py", default_timeout=120)
    if own is not None:
        page.session_state["_own_networks"], address["network"] = {"own-1": own}, "own-1"
    page.query_params.update({"network": "cars-and-trucks"} | address)
    page.run()
    jobs = page.session_state.get("_jobs", {})
    for job in jobs.values():
        assert job.wait(120) and not job.error
    assert not page.exception
    return page, jobs


@pytest.mark.parametrize("name", ["drivers", "convergence"])
def test_they_refuse_before_any_work_and_only_warn_of_a_files_own_turns(name):
    for own, words in (None, "has vehicle classes"), (replace(BRAESS, turns=BAN), "has turn pen"):
        page, jobs = opened(name, own, experiment="smoothing")
        assert words in page.info[0].value and not jobs
    own = replace(BRAESS, turns=replace(BAN, from_network_file=True))
    page, jobs = opened(name, own, experiment="smoothing", limit="20", accuracy="0.03")
    assert jobs and any("were left out" in caption.value for caption in page.caption)
