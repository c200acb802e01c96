"""The app's own scripts, styles, colours and fonts, in a form that needs no request."""

import posixpath
import re
import tomllib
from base64 import b64encode
from pathlib import Path

import streamlit

from eqcore.paths import APP_FOLDER
from eqcore.ui.explore import explorer
from eqcore.ui.widgets import glossary

_HERE = Path(__file__).parent
_UI = _HERE.parents[1]
_IMPORT = re.compile(r'(\b(?:from|import)\s*\(?\s*)"(\.\.?/[^"]+\.js)"')
# By family: how its file's name starts among Streamlit's own.
_FONTS = {"Source Sans": "SourceSansVF-Upright", "Material Symbols Rounded": "MaterialSymbols-"}


def data_url(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"


def import_map(entry: str) -> dict[str, str]:
    """A module, named by its path in eqcore/ui, and all that it imports, as data URLs.

    A data URL has no folder, so each relative import becomes the name that this map gives it.
    """
    urls: dict[str, str] = {}
    waiting = [entry]

    def renamed(found: re.Match[str]) -> str:
        waiting.append(posixpath.normpath(posixpath.join(posixpath.dirname(path), found[2])))
        return f'{found[1]}"{waiting[-1]}"'

    while waiting:
        if (path := waiting.pop()) not in urls:
            source = _IMPORT.sub(renamed, (_UI / path).read_text(encoding="utf-8"))
            urls[path] = data_url("text/javascript", source.encode())
    return urls


def styles() -> str:
    """What Streamlit would supply, every sheet of the shell and of Explore, and the page's own."""
    folders = _UI / "shell", explorer.STYLE.parent
    sheets = [sheet for folder in folders for sheet in sorted(folder.glob("*.css"))]
    sheets += [glossary.STYLE, _HERE / "page.css"]
    return "\n".join([*_fonts(), _theme(), *(sheet.read_text("utf-8") for sheet in sheets)])


def icon() -> str:
    return data_url("image/svg+xml", (_UI / "shell" / "logo.svg").read_bytes())


def _fonts() -> list[str]:
    static = Path(streamlit.__file__).with_name("static")
    return [
        f'@font-face {{ font-family: "{family}"; font-weight: 100 900; '
        f"src: url({data_url('font/woff2', file.read_bytes())}); }}"
        for family, start in _FONTS.items()
        for file in static.rglob(f"{start}*.woff2")
    ]


def _theme() -> str:
    """The app's colours under the names that Streamlit gives them, such as --st-text-color."""
    theme = tomllib.loads((APP_FOLDER / ".streamlit" / "config.toml").read_text("utf-8"))["theme"]
    light, dark = (
        " ".join(
            f"--st-{re.sub('(?=[A-Z])', '-', name).lower()}: {value};"
            for name, value in theme[scheme].items()
        )
        for scheme in ("light", "dark")
    )
    return (
        f":root {{ font-size: {theme['baseFontSize']}px; {light} }}\n"
        f"@media (prefers-color-scheme: dark) {{ :root {{ {dark} }} }}"
    )
