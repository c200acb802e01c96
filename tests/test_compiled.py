"""The cache of machine code, on a small package with the real `compiled.py` in it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from eqcore import compiled

CALLEE = "from small.compiled import kernel\n@kernel\ndef inner(): return {}\n"
CALLER = """from small.compiled import is_cached, kernel
from small.costs.callee import inner
@kernel
def outer(): return inner()
print(is_cached(outer), outer())
"""


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    (tmp_path / "small/costs").mkdir(parents=True)
    shutil.copy(compiled.__file__, tmp_path / "small")
    (tmp_path / "small/costs/caller.py").write_text(CALLER)
    (tmp_path / "small/costs/callee.py").write_text(CALLEE.format(1))
    return tmp_path / "small"


def run(package):
    command = [sys.executable, "-B", "-m", "small.costs.caller"]
    return subprocess.check_output(command, cwd=package.parent, text=True).strip()


def test_an_edit_of_a_callee_in_another_file_outdates_the_machine_code(package):
    assert [run(package), run(package)] == ["False 1", "True 1"]
    (package / "costs/callee.py").write_text(CALLEE.format(2))
    assert run(package) == "False 2"


@pytest.mark.skipif(sys.platform == "win32", reason="The user's cache is not set by a variable")
def test_kernels_run_uncached_until_the_user_has_a_writable_folder(package, monkeypatch):
    (blocked := package / "costs/__pycache__").touch()  # a file, which stops even root
    for name in "HOME", "XDG_CACHE_HOME":
        monkeypatch.setenv(name, str(blocked))
    assert run(package) == "False 1"
    assert not list(package.parent.rglob("*.nbi"))
    for name in "HOME", "XDG_CACHE_HOME":
        monkeypatch.setenv(name, str(package.parent / "user"))
    assert run(package) == "False 1"
    assert list((package.parent / "user").rglob("*.nbi"))


def test_the_key_covers_every_folder_with_a_kernel():
    root = Path(compiled.__file__).parent
    files = [file for file in root.rglob("*.py") if b"\n@kernel" in file.read_bytes()]
    assert {file.relative_to(root).parts[0] for file in files} == set(compiled._KERNEL_SOURCES)
