"""Where the app's files are, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_bundled"

APP_FOLDER = _BUNDLED if _BUNDLED.is_dir() else _PACKAGE.parent
SAMPLES_FOLDER = APP_FOLDER / "sample_networks"
