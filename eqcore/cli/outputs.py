"""The files that `eqcore solve` writes. All are checked before the solve starts."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from eqcore import limits
from eqcore.errors import InputError
from eqcore.io.results import LINK_FORMATS, TIME_FORMATS, require_coordinates
from eqcore.io.writing import check_writable, write_whole
from eqcore.network import Network
from eqcore.solving import Result
from eqcore.viz import exports

Writer = Callable[[Result], bytes]


_TIMES: dict[str, Writer] = {suffix: partial(exports.times, suffix) for suffix in TIME_FORMATS}
_OUT: dict[str, Writer] = {
    **{suffix: partial(exports.links, suffix) for suffix in LINK_FORMATS},
    ".html": exports.report,
    ".omx": _TIMES[".omx"],
}


class Outputs:
    """The paths given as --out, --times and --trace, each with its writer."""

    def __init__(self, out: Sequence[Path], times: Path | None, trace: Path | None) -> None:
        self.writers: dict[Path, Writer] = {}
        for path in out:
            self._add("--out", path, _OUT)
        if times is not None:
            self._add("--times", times, _TIMES)
        if trace is not None:
            self._add("--trace", trace, {".csv": exports.trace})

    def _add(self, flag: str, path: Path, writers: Mapping[str, Writer]) -> None:
        if path.suffix.lower() not in writers:
            raise InputError(f"{flag} {path}: end the name in {' or '.join(writers)}.")
        check_writable(path)
        if path.resolve() in map(Path.resolve, self.writers):
            raise InputError(f"{flag} {path}: another output has that name. Give each its own.")
        self.writers[path] = writers[path.suffix.lower()]

    def check_fit(self, network: Network, inputs: Sequence[Path]) -> None:
        """Refuse a file that cannot be made for this network, or that it was read from."""
        for path, writer in self.writers.items():
            check_writable(path, inputs)
            if path.suffix.lower() == ".geojson":
                require_coordinates(network)
            if writer is _TIMES[".csv"]:
                limits.PAIRS.check(
                    network.zone_count**2, f"{path} (an .omx file has no such limit)"
                )

    def write(self, result: Result) -> None:
        for path, writer in self.writers.items():
            write_whole(path, writer(result))
