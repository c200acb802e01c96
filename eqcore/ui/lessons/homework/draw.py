"""The numbers of an exercise, drawn from a seed.

A handed-in file holds only its seed, so every later release must draw the same numbers from it.
Hence SHA-256 and no library's random stream, and hence a released exercise never changes the name
or the options of a pick.
"""

import re
from collections.abc import Sequence
from hashlib import sha256
from typing import NamedTuple, TypeVar

SEED = re.compile(r"[A-Za-z0-9][A-Za-z0-9_\-]{0,31}")
SEED_RULE = "A seed has up to 32 letters (A to Z) or digits, and may have - or _ after the first."

T = TypeVar("T")


def parse_seed(text: str) -> str:
    if not SEED.fullmatch(text):
        raise ValueError(SEED_RULE)
    return text


class Draw(NamedTuple):
    lesson: str
    seed: str | None

    def pick(self, name: str, options: Sequence[T], usual: T) -> T:
        """One of the options, or `usual` if there is no seed.

        Picks are independent, so every combination of an exercise's options must be well posed.
        """
        if self.seed is None:
            return usual
        digest = sha256(f"{self.lesson}/{name}/{self.seed}".encode()).digest()
        return options[int.from_bytes(digest, "big") % len(options)]
