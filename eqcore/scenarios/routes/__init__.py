"""Look inside an equilibrium: the routes of a pair, the users of a link, and turning flows."""

from eqcore.scenarios.routes.listing import pair_routes
from eqcore.scenarios.routes.turning import turning_flows
from eqcore.scenarios.routes.users import link_users

__all__ = ["link_users", "pair_routes", "turning_flows"]
