import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """The suite runs in two processes, one with the browser, and leaves out the journeys unless
    `-m` asks. Named tests all run, in one process."""
    whole = not config.option.file_or_dir and not config.option.usepdb
    if whole and not (config.option.markexpr or config.option.keyword):
        config.option.markexpr = "not journey"
    if (
        whole
        and getattr(config.option, "numprocesses", 0) is None
        and not hasattr(config, "workerinput")
    ):
        config.option.numprocesses, config.option.dist = 2, "loadgroup"
    if hasattr(config, "workerinput"):
        config.option.loadgroup = True
    return (yield)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config, items):
    if hasattr(config, "workerinput"):
        for item in items:
            group = (
                "browser"
                if "browser" in item.fixturenames
                else item.path.parent.name + item.path.stem
            )
            item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session", autouse=True)
def no_real_projects(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EQCORE_PROJECTS", str(tmp_path_factory.mktemp("projects") / "store"))
        yield


@pytest.fixture
def store(tmp_path, monkeypatch):
    """An empty store of projects, which the app and the commands use too."""
    from eqcore.ui.storage.projects import ProjectStore

    monkeypatch.setenv("EQCORE_PROJECTS", str(tmp_path / "data" / "projects.sqlite3"))
    return ProjectStore()


@pytest.fixture(scope="session")
def data():
    """The folder of public networks, which the project does not bundle."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("EQCORE_TEST_DATA", default)).resolve()
    if not (folder / "tntp").is_dir():
        reason = "the public test networks are absent: set EQCORE_TEST_DATA to their folder"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder
