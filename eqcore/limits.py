"""How large an input may be. Each limit is checked before the memory is asked for."""

from typing import NamedTuple

from eqcore.errors import InputError


class Limit(NamedTuple):
    """The largest count of something that eqcore accepts."""

    maximum: int
    unit: str

    def check(self, count: float, where: str) -> None:
        """Refuse a count above the limit. `where` names the input that asks for it."""
        if count > self.maximum:
            asked = f"{int(count):,}" if count < 1e18 else "over 10^18"
            raise InputError(
                f"{where}: {asked} {self.unit} is above the limit of {self.maximum:,}. "
                "Check the input, or use a smaller one."
            )


LINKS = Limit(1_000_000, "links")
NODES = Limit(1_000_000, "nodes")
ZONES = Limit(10_000, "zones")
PAIRS = Limit(25_000_000, "pairs of zones with trips")
CLASSES = Limit(100, "vehicle classes")
TURNS = Limit(10_000_000, "turns")
CELLS = Limit(110_000_000, "cells")
SHEET_ROWS = Limit(1_048_576, "rows in a sheet")
BYTES = Limit(1_000_000_000, "bytes unpacked")
UPLOAD_BYTES = Limit(200_000_000, "bytes unpacked")
FILES = Limit(10_000, "files")
