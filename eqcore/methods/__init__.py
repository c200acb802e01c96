"""The methods. Each is one generator, in the folder of its family, and one line here."""

from eqcore.methods.base import Iterate, Method, Need, Start, Task, certify, offered
from eqcore.methods.column_generation.method import column_generation
from eqcore.methods.frank_wolfe.biconjugate import biconjugate
from eqcore.methods.frank_wolfe.method import frank_wolfe
from eqcore.methods.frank_wolfe.msa import msa
from eqcore.methods.multistage.method import multistage
from eqcore.methods.newton.method import newton
from eqcore.methods.route_projection.method import route_projection
from eqcore.methods.ustm.method import ustm
from eqcore.methods.ustm.regularised import ustm_regularised

__all__ = ["METHODS", "Iterate", "Method", "Need", "Start", "Task", "certify", "offered"]

_BECKMANN = Need.SMOOTH | Need.SHORTEST | Need.FIXED_TRIPS
_LINEAR = Need.HARD_LIMITS | Need.SHORTEST | Need.FIXED_TRIPS
_STAGES = Need.WARDROP | Need.SHORTEST | Need.CHOSEN_TRIPS

# Fastest first: `auto` takes the first that solves the model.
_REGISTERED = (
    Method("route-projection", "Route projection", route_projection, _BECKMANN),
    Method("column-generation", "Column generation", column_generation, _LINEAR),
    Method("multi-stage", "Routes and trips in turn", multistage, _STAGES),
    Method("newton", "Newton on the dual", newton, Need.WARDROP | Need.LOGIT),
    Method("ustm", "Universal method (USTM)", ustm),
    Method("ustm-regularised", "Regularised USTM", ustm_regularised),
    Method("biconjugate", "Biconjugate Frank–Wolfe", biconjugate, _BECKMANN),
    Method("frank-wolfe", "Frank–Wolfe", frank_wolfe, _BECKMANN),
    Method("msa", "Successive averages", msa, _BECKMANN),
)
METHODS = {method.name: method for method in _REGISTERED}
