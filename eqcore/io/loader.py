"""From a name, a path, a place or an upload to a network with its demand."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from eqcore.builders.roads import ROAD_CLASSES
from eqcore.errors import InputError
from eqcore.io.catalogue import collection
from eqcore.io.catalogue.samples import SAMPLES, build_sample, is_sample
from eqcore.io.class_trips import class_trips, with_class_trips
from eqcore.io.formats.project import reader as project_reader
from eqcore.io.formats.project.file import is_project
from eqcore.io.formats.registry import (
    NETWORK_FORMATS,
    demand_files,
    format_of,
    main_file,
    read_pairs,
)
from eqcore.io.formats.table.trips import demand_sheets
from eqcore.io.parsing import ledger
from eqcore.io.parsing.files import File, in_memory, on_disk
from eqcore.io.parsing.options import ReadOptions
from eqcore.io.parsing.text import quoted
from eqcore.io.parsing.trips import AS_CLASSES, with_trips
from eqcore.io.side_inputs import side_files, side_names, side_options, with_side_files
from eqcore.io.transit_times import with_transit
from eqcore.io.unread import repeat_warnings, unread_warnings
from eqcore.network import Network, Turns, with_classes
from eqcore.network.restrictions import turn_fields

PathLike = str | os.PathLike[str]
Upload = Mapping[str, bytes]  # contents by file name


def load(
    source: PathLike | None = None,
    trips: PathLike | None = None,
    *,
    place: str | None = None,
    radius: float | None = None,
    classes: Any = None,
    turns: Any = None,
    no_u_turns: bool = False,
    transit: Any = None,
    **options: Any,
) -> Network:
    """A network from a name, from the path of a file, a folder or a zip, or from a `place`.

    A sample's name comes before a path, and a path before a name of the TransportationNetworks
    collection. `trips` is a demand file that replaces the network's own. `place` is a name or
    "LATITUDE,LONGITUDE" to download from OpenStreetMap, within `radius` metres if that is given.
    `classes`, `turns` and `transit` are paths, or the rows that those files would hold;
    `turns="none"` leaves out the turns of the network's own file.
    The other keywords are those of `eqcore.io.ReadOptions`.
    """
    if (source is None) == (place is None):
        raise InputError("Give one network: a sample such as braess, a file, or a --place.")
    if radius is not None and place is None:
        raise InputError("A --radius needs a --place. Give one, or leave the radius out.")
    with ledger.recording() as taken:  # a table of road classes is read before all else
        sides = {"classes": classes, "turns": turns, "no_u_turns": no_u_turns, "transit": transit}
        chosen = _options(options | sides)
        demand = None if trips is None else _only(on_disk(_path(trips)), str(trips))
        if source is None:
            network = _with_demand(_streets(str(place), radius, demand, chosen), demand, chosen)
        else:
            network = _named_or_on_disk(source, demand, chosen)
    return _warned(network, unread_warnings(taken, []))


def _named_or_on_disk(source: PathLike, demand: File | None, chosen: ReadOptions) -> Network:
    path = _path(source)
    exists = bool(os.fspath(source)) and os.path.lexists(path)
    if isinstance(source, str) and (
        is_sample(source) or (source.lower() in collection.ENTRIES and not exists)
    ):
        return _named(source, demand, chosen)
    if not exists:
        raise InputError(
            f"{source}: there is no such file, folder or sample. The samples are "
            f"{', '.join(SAMPLES)} and grid:RxC, and to download: {', '.join(collection.ENTRIES)}."
        )
    return _read(on_disk(path), str(source), demand, chosen)


def project_file(source: str | None) -> File | None:
    """The project that `load` would read for this source, if it would read one."""
    if not source or is_sample(source) or not os.path.lexists(_path(source)):
        return None
    files = on_disk(_path(source))
    return files[0] if len(files) == 1 and is_project(files[0]) else None


def load_sample(name: str, trips: Upload | None = None, **options: Any) -> Network:
    """Like `load`, for a name that a stranger chose: it is never taken as a path."""
    return _for_stranger(options, partial(_named, name, _uploaded_trips(trips)))


def load_upload(files: Upload, trips: Upload | None = None, **options: Any) -> Network:
    """Like `load`, for files that a stranger sent: nothing outside them is read.

    Files among them named classes, turns and transit are used as such. Here and in its siblings,
    the keywords of those names take an upload of their own, and never a path.
    """
    sent, demand = in_memory(files), _uploaded_trips(trips)

    def read(chosen: ReadOptions) -> Network:
        found = side_files(sent, "The upload") if len(sent) > 1 else {}
        if demand is not None:
            found.pop("classes", None)
        rest = [file for file in sent if file not in found.values()]
        return _read(rest or sent, "The upload", demand, with_side_files(chosen, found))

    return _for_stranger(options, read)


def load_place(
    place: str, trips: Upload | None = None, *, radius: float | None = None, **options: Any
) -> Network:
    """Like `load`, for a place that a stranger chose, with uploaded demand or none."""
    demand = _uploaded_trips(trips)
    return _for_stranger(
        options,
        lambda chosen: _with_demand(_streets(place, radius, demand, chosen), demand, chosen),
    )


def _for_stranger(options: Mapping[str, Any], read: Callable[[ReadOptions], Network]) -> Network:
    with ledger.recording() as taken:
        network = read(ReadOptions(**side_options(options, None)))
    return _warned(network, unread_warnings(taken, []))


def complete(network: Network, trips: File | None, options: ReadOptions) -> Network:
    """The last step of every load: the demand, the other mode's times, and the turns."""
    if options.admit is not None:
        options.admit(network)
    network = _with_travellers(network, trips, options)
    if options.transit is not None:
        network = with_transit(network, options)
    if not options.own_turns:
        network = replace(network, turns=Turns())
    if not (network.turns or network.classes or options.turns or options.no_u_turns):
        return network
    places, no_u_turns = ledger.current().link_places, bool(options.no_u_turns)
    fields = turn_fields(vars(network), options.turns, no_u_turns=no_u_turns, link_places=places)
    return replace(network, **fields)


def _with_travellers(network: Network, trips: File | None, options: ReadOptions) -> Network:
    """The classes or a demand file, else the network's own demand, else an estimate."""
    if options.classes:
        if trips is not None or options.matrix is not None:
            flag = "--matrix" if trips is None else "--trips"
            raise InputError(f"Each class names its own trips and matrix. Leave out {flag}.")
        network = with_class_trips(network, options)
    elif trips is not None:
        if network.classes:
            replaced = f"The trips of {trips.name} replace the classes of {network.name}."
            network = _warned(with_classes(network, ()), [replaced])
        given = read_pairs(trips, options)
        given = given.transposed() if options.transpose else given
        network = with_trips(network, given, skip_unknown=options.skip_unknown_zones)
    elif options.matrix is not None or options.transpose:
        flag = "--transpose turns" if options.transpose else "--matrix chooses within"
        raise InputError(f"{flag} a demand file. Give one with --trips.")
    if options.cross_zones is not None:
        through = network.through | options.cross_zones
        through[network.zones] = options.cross_zones
        network = replace(network, through=through)
    has_demand = len(network.demand.trips) > 0
    if has_demand and options.seed != 0:
        unused = f"--seed changed nothing, because {network.name} already has its demand."
        network = _warned(network, [unused])
    if has_demand and options.busy is None:
        return network
    if has_demand and not network.demand.estimated:
        unused = "How busy (--busy) only applies to estimated demand. Use --demand-scale instead."
        return _warned(network, [unused])
    from eqcore.builders.gravity import estimate_demand, make_busier

    busy = 1.0 if options.busy is None else options.busy
    if has_demand:
        return make_busier(network, busy)
    if options.cross_zones is False and len(network.zones) < 2:
        raise InputError(
            f"{network.name} has no zones of its own to close. Leave out --no-cross-zones."
        )
    return estimate_demand(network, busy=busy, seed=options.seed, report=options.report)


def _warned(network: Network, warnings: Sequence[str]) -> Network:
    return replace(network, warnings=[*network.warnings, *warnings]) if warnings else network


def _with_demand(network: Network, trips: File | None, options: ReadOptions) -> Network:
    """`complete`, for a network that came from no file of the user's."""
    with ledger.recording() as taken:
        network = complete(network, trips, options)
    return _warned(network, unread_warnings(taken, []))


def _named(name: str, trips: File | None, options: ReadOptions) -> Network:
    entry = collection.ENTRIES.get(name.lower())
    if options.roads != ROAD_CLASSES:
        raise InputError(f"{quoted(name)} has its own speeds and capacities. Leave out --roads.")
    if entry is None:
        options.refuse_units(f"The sample {quoted(name)}")
        return _with_demand(build_sample(name), trips, options)
    files = on_disk(collection.network_file(entry, options))
    return _read(
        files, name, trips, entry.reading(options), partial(entry.label, name=name.lower())
    )


def _streets(place: str, radius: float | None, trips: File | None, options: ReadOptions) -> Network:
    from eqcore.io.formats.osm.place import read_place

    options.refuse_units("A place")
    return read_place(place, radius, _with_trip_ends(options, trips))


def _with_trip_ends(options: ReadOptions, trips: File | None) -> ReadOptions:
    """A map keeps only its junctions, unless it is told where else trips start and end."""
    if trips is None and not options.classes:
        return options
    with ledger.recording():  # `complete` reads it again, and that reading is the one reported.
        demands = [class_trips(row, options) for row in options.classes]
        demands += [] if trips is None else [read_pairs(trips, options)]
    kept = set()
    for demand in demands:
        travelling = (demand.counts > 0) & (demand.origin != demand.destination)
        ends = np.union1d(demand.origin[travelling], demand.destination[travelling])
        kept |= {demand.zones[end] for end in ends}
    return replace(options, trip_ends=kept)


def _read(
    files: Sequence[File],
    label: str,
    trips: File | None,
    options: ReadOptions,
    amend: Callable[[Network], Network] = lambda network: network,
) -> Network:
    if len(files) == 1 and is_project(files[0]):
        return _saved(files[0], trips, options)
    # A number that overflows becomes infinite, and the network's own checks then name it.
    with ledger.recording() as taken, np.errstate(over="ignore", invalid="ignore"):
        spoken_for = side_names(options)
        files = [f for f in files if not (f.name in spoken_for or f.label in taken.taken)] or files
        file = main_file(files, label)
        entry = format_of(file, NETWORK_FORMATS)
        reader = entry.reader_module()
        if hasattr(reader, "side_files"):
            named = reader.side_files(file).items()
            options = with_side_files(
                options, {k: f for k, f in named if not (trips and k == "classes")}
            )
        replaced = trips is not None or bool(options.classes)
        if entry.fixed_units:
            options.refuse_units(file.label)
            sent = [] if replaced else demand_files([other for other in files if other is not file])
            options = _with_trip_ends(options, _only(sent, label) if sent else trips)
        network = amend(reader.read(file, options))
        if not entry.fixed_units:  # the rows are somebody's own, and not derived from a map
            network = _warned(network, repeat_warnings(network))
        own = reader.trips_beside(file, options) if hasattr(reader, "trips_beside") else []
        own = own or demand_files([other for other in files if other is not file])
        # The user knows of the demand that they have replaced, and of the file that replaces it.
        known = {f.name for f in own if replaced and len(own) == 1}
        known |= side_names(options) | ({trips.name} if trips else set())
        if trips is not None and own == [file]:
            taken.taken.update(demand_sheets(file))
        if own and not replaced:
            trips = _only(own, label)
        lacking = not (own or replaced)
        if lacking and options.busy is None and hasattr(reader, "missing_trips"):
            raise reader.missing_trips(file)
        # An estimate must not stand in unseen for a demand file that has an unexpected name.
        if lacking and (unread := demand_files(file.beside("*"))):
            known.add(unread[0].name)
            warning = (
                f"{unread[0].name} lies beside {file.name}, and was not read. If it holds the "
                "demand, give it with --trips."
            )
            network = _warned(network, [warning])
        network = complete(network, trips, options)
    if not options.own_turns:
        known.add("movement.csv")
    offered = [*files, *(reader.companions(file) if hasattr(reader, "companions") else ())]
    return _warned(network, unread_warnings(taken, [f for f in offered if f.name not in known]))


def _saved(project: File, trips: File | None, options: ReadOptions) -> Network:
    if options.roads != ROAD_CLASSES:
        raise InputError(f"{project.label} has its own speeds and capacities. Leave out --roads.")
    options.refuse_units(project.label)
    return _with_demand(project_reader.read(project), trips, options)


def _options(keywords: dict[str, Any]) -> ReadOptions:
    """A table of road classes may be given as the path of its file."""
    given = {name: value for name, value in keywords.items() if value is not None}
    if isinstance(given.get("roads"), str | os.PathLike):
        from eqcore.io.formats.osm.defaults import read_roads

        given["roads"] = read_roads(_only(on_disk(_path(given["roads"])), "--roads", "table"))
    return ReadOptions(**side_options(given, lambda path: on_disk(_path(path))))


def _path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"`load` takes names and paths, not a {type(path).__name__}. Save it as a file, or "
            "give a graph and its demand to `Network.from_networkx`."
        )
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own raises on "~nobody")


def _uploaded_trips(trips: Upload | None) -> File | None:
    return _only(in_memory(trips), "The uploaded demand") if trips else None


def _only(files: Sequence[File], label: str, what: str = "demand file (--trips)") -> File:
    if len(files) != 1:
        names = ", ".join(file.name for file in files[:5]) or "no file"
        classes = f" {AS_CLASSES}" if files and "--trips" in what else ""
        raise InputError(f"{label} offers {names}. Name the one {what} to use.{classes}")
    return files[0]
