"""A project that uses everything, and a comparison that leaves nothing out."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path

import numpy as np

from eqcore import Network
from eqcore.io.formats.project.file import Project, read_project
from eqcore.io.parsing.files import in_memory
from eqcore.model import Model
from eqcore.network import Demand, Transit, Turns, VehicleClass
from eqcore.notices import Kind, Notice

NAME = "<img src=x> **Ünï** '); DROP TABLE links; -- \x1b[31m"
VERSION_1 = Path(__file__).parent / "io" / "formats" / "project" / "version_1.eqcore"


def full_project():
    """What VERSION_1 holds. Add a later field by `replace`, and keep this for that file's test."""
    places = np.array([[4.1, 52.0], [4.2, 52.1], [4.2, 51.9], [4.3, 52.0]]) + 1 / 3
    tail, head = [0, 0, 1, 1, 2, 3], [1, 2, 2, 3, 3, 0]
    cars = VehicleClass("cars", Demand([0, 3], [3, 0], [1000 / 3, 0.1], estimated=True))
    trucks = VehicleClass("trucks", Demand([0], [3], [70.0]), 2.5, 0.3, 0.7, np.array([2]))
    network = Network(
        node_ids=[1, "1", NAME, 2**70],
        tail=tail,
        head=head,
        free_flow=[1 / 3, 2, 0.1 + 0.2, 4, 5, 6],
        capacity=[1e3, 2e3 / 7, 3e2, 4e2, 5e2, 6e2],
        demand=Demand.none(),
        b=[0.1, 0.2, 0, 0.4, 0.5, 0.6],
        power=[1, 2, 3, 4.5, 5, 6],
        curve=["bpr", "conical", "bpr", "akcelik", "bpr", "bpr"],
        alpha=[0, 4, 0, 0.4, 0, 0],
        period=[1, 1, 1, 0.25, 1, 1],
        length=[1, 2, 3, 4, 5e-324, 6],
        length_unit="km",
        toll=[0, -0.01, 0, 1, 0, 2],
        charge=[0, 0, 0.5, 0, 0, 0],
        toll_factor=0.2,
        distance_factor=0.01,
        classes=[cars, trucks],
        turns=Turns([0, 1], [3, 4], [np.inf, 0.25], [(0, 2, 4)], True, True),
        transit=Transit([0, 3], [3, 0], [20.5, 1 / 7]),
        through=[False, True, True, False],
        zones=[3, 0],
        zone_names={0: "west", 3: 7},
        link_ids=["a", 2, "3", 4, 5, 6],
        link_names=["=1+1", NAME, "", "", "", "ring"],
        coordinates=places,
        geographic=True,
        shapes=[np.linspace(places[t], places[h], 2 + t) for t, h in zip(tail, head, strict=True)],
        name=NAME,
        credit="© nobody",
        warnings=["A sentence.", Notice("Two turns apply.", Kind.OWN_TURNS, count=2)],
    )
    model = Model(
        gamma=1 / 3,
        mu=0.2,
        routes="acyclic",
        max_links=9,
        objective="system",
        capacity_scale=1.1,
        demand_scale=0.9,
        toll_factor=0.4,
        distance_factor=0.02,
        destination_noise=10 / 3,
        mode_noise=5 / 7,
    )
    return Project(
        network=network,
        model=model,
        edits="widen-2-1.5_toll-5-2_ban-3-5_allow-1-4_road-1-4-7.5-900",
        view={"gap": "1e-06", "method": "auto", "pin": "gamma-0.1_modenoise-5", "tab": "whatif"},
        fragment="view=0.1_0.2_3&show=where&class=trucks&stages=on",
    )


def exactly(value):
    """Plain data that is equal only if every type, bit and order is."""
    if is_dataclass(value):
        return {each.name: exactly(getattr(value, each.name)) for each in fields(value)}
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, Mapping):
        return {key: exactly(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [exactly(each) for each in value]
    if isinstance(value, Notice):
        return str(value), value.kind, exactly(value.data)
    return value


def opened(content):
    """As an upload is read."""
    return read_project(in_memory({"town.eqcore": content})[0])


def repacked(content, members=(), **top):
    """The file with other members, of which None removes one, and other entries in its text."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        held = {name: archive.read(name) for name in archive.namelist()}
    text = json.loads(held["project.json"])
    for name, value in top.items():
        text[name] = text[name] | value if isinstance(value, dict) else value
    held |= {"project.json": json.dumps(text)} | dict(members)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in held.items():
            if data is not None:
                archive.writestr(name, data)
    return packed.getvalue()
