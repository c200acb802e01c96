import json
from typing import NamedTuple

import pytest

from eqcore.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Run `eqcore` in an empty folder: `command("solve braess --out", path)`."""
    monkeypatch.chdir(tmp_path)

    def run(words, *more):
        with pytest.raises(SystemExit) as ended:
            main([*words.split(), *map(str, more)])
        return Outcome(ended.value.code, *capsys.readouterr())

    return run
