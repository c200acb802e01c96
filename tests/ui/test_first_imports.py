import subprocess
import sys

import pytest

# The warm-up is held halfway through Numba's import, and a visitor arrives at that moment.
RACE = """
import asyncio, runpy, sys, threading, time
from eqcore.ui.jobs import warmup
from eqcore.ui.server import routes
from eqcore.ui.shell import navigation

halfway, warm = threading.Event(), threading.Event()

def hold(event, arguments):
    if event == "import" and arguments[0] == "numba.core.decorators" and not halfway.is_set():
        halfway.set()
        time.sleep(1.5)

def prepare(say):
    warmup._watch_compiler()
    warm.set()

class Question:
    path_params, query_params = {"what": "nothing"}, {}

async def start():
    async with routes.lifespan(None):
        assert halfway.wait(60)
        if sys.argv[1] == "page":
            runpy.run_path(routes.SCRIPT)
        else:
            await routes._ask("lessons", Question())
        assert warm.wait(20)

sys.addaudithook(hold)
routes.webbrowser.open = lambda url: None
warmup.prepare, navigation.navigate = prepare, lambda: None
asyncio.run(start())
"""


@pytest.mark.parametrize("visit", ["page", "request"])
def test_a_visitor_may_arrive_while_the_warm_up_is_importing(visit):
    done = subprocess.run([sys.executable, "-c", RACE, visit], capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
