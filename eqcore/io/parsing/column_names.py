"""What people call the columns of their tables."""

import re
from collections.abc import Mapping, Sequence

from eqcore.io.parsing.options import unit_named

# Our name of a column, and its spellings without case or punctuation, best first.
Names = Mapping[str, Sequence[str]]


def _names(spellings: Mapping[str, str]) -> Names:
    return {name: tuple(words.split()) for name, words in spellings.items()}


LINKS = _names(
    {
        "from node": "fromnodeid fromnode from initnode tail tailnode anode nodea source startnode "
        "fromid nodefrom fnode start init origin u i a o",
        "to node": "tonodeid tonode to termnode head headnode bnode nodeb target endnode "
        "toid nodeto tnode end term destination dest v j d",
        "free-flow time": "freeflowtime freeflowtraveltime fftt fft fftime fftraveltime "
        "vdffftt vdffftt1 freeflow freetime t0 traveltime time cost",
        "capacity": "capacity cap linkcapacity capacityvph totalcapacity capacityperlane "
        "lanecapacity capperlane",
        "B": "b alpha α bpralpha bprb bcoefficient vdfalpha vdfalpha1 rho ρ",
        "power": "power beta β bprbeta bprpower vdfbeta vdfbeta1 exponent",
        "length": "length distance dist len",
        "speed": "freespeed freeflowspeed ffspeed speed speedlimit",
        "toll": "toll vdftoll vdftoll1 vdftollauto vdftollauto1 tollauto",
        "lanes": "lanes numlanes numberoflanes nlanes",
        "uses": "alloweduses modes alloweduse allowedus",
        "class": "facilitytype linktypename highway facilityt linktype roadtype roadclass type",
        "link id": "linkid id link edgeid",
        "name": "name linkname streetname street roadname road",
    }
)
# The columns that may come as a pair, one for each direction: `capacity_ab`, or `AB_Capacity`.
SIDED = ("free-flow time", "capacity", "B", "power", "length", "speed", "toll", "lanes")
STREETS: Names = {
    **LINKS,
    "direction": ("direction", "dir"),
    **{
        f"{name} {side.upper()}": [
            *(word + side for word in LINKS[name]),
            *(side + word for word in LINKS[name] if word != "b"),  # "bab" is b_ab
        ]
        for name in SIDED
        for side in ("ab", "ba")
    },
}
NODES = _names(
    {
        "node id": "nodeid node id n",
        "x": "xcoord x longitude lon lng long",
        "y": "ycoord y latitude lat",
    }
)
TRIPS = _names(
    {
        "origin": "ozoneid origin originzone originid origtaz otaz orig o ozone fromzoneid "
        "fromzone fromnodeid fromnode from source i",
        "destination": "dzoneid destination destinationzone destinationid desttaz dtaz dest d "
        "dzone destzone tozoneid tozone tonodeid tonode to target j",
        "trips": "trips volume demand total flow ton vehicles count value od q cars car auto "
        "autos sov pcu",
        "estimated": "estimated",
    }
)
TIME_NAMES = (
    *("transit", "transittime", "transitminutes", "minutes", "time", "times", "traveltime"),
    *("min", "cost", "value"),
)
TIMES: Names = {**TRIPS, "trips": (*TIME_NAMES, *TRIPS["trips"])}
CLASSES = _names(
    {
        "class": "class vehicleclass classname name",
        "trips": "trips tripsfile demand demandfile file",
        "matrix": "matrix",
        "pce": "pce pcu",
        "toll_factor": "tollfactor",
        "distance_factor": "distancefactor",
    }
)
TURNS = _names(
    {
        "from node": "fromnode fromnodeid from",
        "via node": "vianode vianodeid via atnode at nodeid node",
        "to node": "tonode tonodeid to",
        "from link": "fromlink fromlinkid",
        "to link": "tolink tolinkid",
        "penalty": "penalty turnpenalty delay",
    }
)

_BRACKETS = re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]")
_PIVOTED = re.compile(r"(?i)^sum of ")
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in)?[ _-]([^ _-]+)")


def spelling(heading: str) -> tuple[str, str]:
    """A heading without case or punctuation, and the unit that it states: "Time (s)", "time_s"."""
    heading, unit = heading[:200], ""
    heading = _PIVOTED.sub("", heading)
    parts = _BRACKETS.fullmatch(heading) or _LAST_WORD.fullmatch(heading)
    if parts and (parts.re is _BRACKETS or unit_named(parts[2])):
        heading, unit = parts[1], parts[2].strip()
    return re.sub(r"[\W_]", "", heading.casefold()), unit


def find_columns(header: Sequence[str], names: Names) -> dict[str, list[int]]:
    """For each of our names, where its best spelling stands. Twice means a repeated heading."""
    places: dict[str, list[int]] = {}
    for at, heading in enumerate(header):
        places.setdefault(spelling(heading)[0], []).append(at)
    found = {
        name: places[word]
        for name, words in names.items()
        if (word := next((word for word in words if word in places), None))
    }
    # Some packages call a link's ends A and B, and then B is no BPR coefficient.
    if "to node" not in found and "b" in places and found.get("from node") == places.get("a", ()):
        found["to node"] = places["b"][:1]
        rest = ["" if at == places["b"][0] else heading for at, heading in enumerate(header)]
        found.pop("B", None)
        found |= find_columns(rest, {"B": names["B"]})
    return found
