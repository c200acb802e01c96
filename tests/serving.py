"""Run `eqcore app` on a free loopback port, for tests and benchmarks."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
# No name resolves, so a page that wanted the internet could not reach it.
CHROMIUM_FLAGS = ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
EQCORE_APP = ("-m", "eqcore", "app", "--port", "0", "--no-browser")


def browser_path():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def launch_browser(playwright):
    return playwright.chromium.launch(executable_path=browser_path(), args=CHROMIUM_FLAGS)


@dataclass
class Server:
    process: subprocess.Popen
    log_file: Path
    url: str = ""

    def log(self):
        return self.log_file.read_text(encoding="utf-8", errors="replace")


@contextmanager
def serve(folder, arguments=EQCORE_APP, **environment):
    """The app, started by `python ARGUMENTS` in `folder`, once it has printed its address."""
    log_file = Path(folder) / "server.log"
    stores = {"EQCORE_ANSWERS": "answers", "EQCORE_PROJECTS": "projects"}
    stores = {name: str(Path(folder) / file) for name, file in stores.items()}
    with log_file.open("wb") as log:
        process = subprocess.Popen(
            [sys.executable, *arguments],
            cwd=folder,
            env=os.environ | stores | environment,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
        )
    server = Server(process, log_file)
    try:
        deadline = time.monotonic() + 120
        while not (found := re.search(r"running at (\S+) ", server.log())):
            assert process.poll() is None and time.monotonic() < deadline, server.log()
            time.sleep(0.02)
        server.url = found[1]
        yield server
    finally:
        process.kill()
        process.wait()
