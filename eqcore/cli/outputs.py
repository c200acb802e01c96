"""The files that commands write. All are checked before the work starts."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from eqcore.cli import terminal
from eqcore.cli.flags import NetworkFlags
from eqcore.errors import InputError
from eqcore.io.demand_out import DEMAND_OUT_FORMATS
from eqcore.io.parsing.files import paths_read
from eqcore.io.results import LINK_FORMATS, NOT_ON_EARTH, TIME_FORMATS, require_coordinates
from eqcore.io.writing import check_outputs
from eqcore.network import Network
from eqcore.scenarios.routes.turn_file import turns_csv
from eqcore.solving import Result
from eqcore.viz import exports

Writer = TypeVar("Writer")

RESULT_WRITERS: dict[str, dict[str, Callable[[Result], bytes]]] = {
    "--out": {
        **{suffix: partial(exports.links, suffix) for suffix in LINK_FORMATS},
        ".html": exports.report,
        ".omx": partial(exports.times, ".omx"),
    },
    "--times": {suffix: partial(exports.times, suffix) for suffix in TIME_FORMATS},
    "--demand-out": {suffix: partial(exports.demand, suffix) for suffix in DEMAND_OUT_FORMATS},
    "--turns-out": {".csv": turns_csv},
    "--trace": {".csv": exports.trace},
}


def writer_for(flag: str, path: Path, by_suffix: Mapping[str, Writer]) -> Writer:
    if path.suffix.lower() not in by_suffix:
        raise InputError(f"{flag} {path}: end the name in {' or '.join(by_suffix)}.")
    return by_suffix[path.suffix.lower()]


def load_and_check(source: NetworkFlags, outputs: Sequence[Path]) -> Network:
    """The network, once it is sure that the outputs can be made and replace none of its files."""
    check_outputs(outputs)  # a mistyped path should not cost a download
    with paths_read() as inputs:
        network = source.load()
    check_outputs(outputs, inputs)
    if any(path.suffix.lower() == ".geojson" for path in outputs):
        require_coordinates(network)
        terminal.warn([] if network.geographic else [NOT_ON_EARTH])
    return network
