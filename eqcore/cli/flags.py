"""Groups of flags that several commands share."""

import inspect
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass, is_dataclass
from functools import wraps
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from eqcore.cli.project_input import saved_settings
from eqcore.cli.terminal import progress_bar
from eqcore.model import SETTINGS, Model

if TYPE_CHECKING:
    from eqcore.network import Network

Command = Callable[..., None]


def option(metavar: str, words: str) -> Any:
    """A flag named after its parameter, with a word for its value and a sentence of help."""
    return typer.Option(metavar=metavar, help=words)


def switch(names: str, words: str) -> Any:
    """A flag that takes no value."""
    return typer.Option(names, help=words, show_default=False)


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]


@dataclass(frozen=True)
class NetworkFlags:
    """Which network, and how to read it: the arguments of `eqcore.load`."""

    network: Annotated[
        str | None,
        typer.Argument(
            metavar="NETWORK",
            help="A sample (manhattan-grid, grid:30x40, coquimbo, sioux-falls, braess, "
            "cars-and-trucks), a network of the TransportationNetworks collection (anaheim), a "
            "file, a folder or a zip.",
            show_default=False,
        ),
    ] = None
    trips: Annotated[Path | None, option("FILE", "Demand, as TNTP, CSV, xlsx or OMX.")] = None
    matrix: Annotated[
        str | None, option("NAME", "Which matrix, sheet, column or period of the demand.")
    ] = None
    classes: Annotated[
        Path | None, option("FILE", "Vehicle classes, each with its trips, size and prices.")
    ] = None
    turns: Annotated[
        str | None,
        option("FILE|none", "Turn penalties and bans; none leaves out the network's own."),
    ] = None
    no_u_turns: Annotated[bool, switch("--no-u-turns", "Ban every U-turn.")] = False
    transit: Annotated[
        Path | None, option("FILE", "Minutes between zones by the other mode, laid out as demand.")
    ] = None
    transpose: Annotated[
        bool | None, switch("--transpose/--no-transpose", "The demand's rows are destinations.")
    ] = None
    skip_unknown_zones: Annotated[
        bool, switch("--skip-unknown-zones", "Leave out trips of zones that the network lacks.")
    ] = False
    cross_zones: Annotated[
        bool | None, switch("--cross-zones/--no-cross-zones", "Let routes pass through zones.")
    ] = None
    conventions: Annotated[
        str | None,
        option(
            "NAME",
            "Whose habits the links follow: gmns, table, gmns-plus, osm2gmns, "
            "osm2gmns-0, dtalite, aequilibrae or transcad.",
        ),
    ] = None
    capacity_per: Annotated[
        str | None, option("lane|link", "What the input's capacity is for.")
    ] = None
    one_way_rows: Annotated[
        bool, switch("--one-way-rows", "Read each row as one link, whatever its direction says.")
    ] = False
    use: Annotated[
        str | None, option("NAME", "Keep the links open to this use, not to cars; or all.")
    ] = None
    time_unit: Annotated[str | None, option("s|min|h", "The unit of the input's times.")] = None
    length_unit: Annotated[str | None, option("m|km|ft|mi", "The unit of its lengths.")] = None
    speed_unit: Annotated[str | None, option("kph|mph|m/s", "The unit of its speeds.")] = None
    place: Annotated[
        str | None, option("NAME|LAT,LON", "Download a place from OpenStreetMap as the network.")
    ] = None
    radius: Annotated[float | None, option("METRES", "How far around the place.")] = None
    roads: Annotated[
        Path | None, option("FILE", "Speeds, lanes and capacities by class of street.")
    ] = None
    busy: Annotated[
        float | None, option("X", "How busy an estimated demand is; 1 is a rush hour.")
    ] = None
    seed: Annotated[int, option("N", "The seed of an estimated demand.")] = 0

    def load(self) -> "Network":
        from eqcore.io import load

        keywords = asdict(self)
        with progress_bar() as show:
            show(None, "Reading the network")
            return load(keywords.pop("network"), progress=lambda text: show(None, text), **keywords)


def _flags(group: type) -> list[inspect.Parameter]:
    flags = list(inspect.signature(group).parameters.values())
    if group is Model:
        for place, (flag, setting) in enumerate(zip(flags, SETTINGS.values(), strict=True)):
            typed = option("|".join(setting.choices) or setting.metavar, setting.help)
            flags[place] = flag.replace(annotation=Annotated[flag.annotation, typed])
    return flags


def _was_typed(context: typer.Context, name: str) -> bool:
    source = context.get_parameter_source(name)
    return source is not None and source.name == "COMMANDLINE"


def with_flags(
    *,
    without: Collection[str] = (),
    network_of: Callable[[dict[str, Any]], str | None] = itemgetter("network"),
) -> Callable[[Command], Command]:
    """Spread each parameter that is a group into its flags, but for those named in `without`.

    A parameter of the command's own takes the place of a group's flag of that name. Where the
    NETWORK is a project, its model gives the settings that were not typed.
    """

    def decorate(command: Command) -> Command:
        own = inspect.signature(command, eval_str=True).parameters
        groups = {
            name: [
                flag
                for flag in _flags(own[name].annotation)
                if flag.name not in without and flag.name not in own
            ]
            for name, parameter in own.items()
            if is_dataclass(parameter.annotation)
        }

        @wraps(command)
        def run(context: typer.Context, **given: Any) -> None:
            if any(parameter.annotation is Model for parameter in own.values()):
                typed = [name for name in given if _was_typed(context, name)]
                for name, value in saved_settings(network_of(given), given, typed).items():
                    if value is not None:  # a flag of the command's own takes it as text
                        given[name] = str(value) if name in own else value
            built = {
                name: own[name].annotation(**{flag.name: given.pop(flag.name) for flag in flags})
                for name, flags in groups.items()
            }
            command(**built, **given)

        spread = [
            flag.replace(kind=flag.KEYWORD_ONLY)
            for name, parameter in own.items()
            for flag in groups.get(name, [parameter])
        ]
        spread.append(
            inspect.Parameter("context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)
        )
        run.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
        run.__annotations__ = {flag.name: flag.annotation for flag in spread}
        return run

    return decorate
