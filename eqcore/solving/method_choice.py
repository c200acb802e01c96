"""Which methods solve a model, and the one that `auto` means."""

from dataclasses import replace

from eqcore.costs import cost_for
from eqcore.errors import InputError
from eqcore.methods import METHODS, Method, Need, offered
from eqcore.model import Model


def methods_for(model: Model) -> list[str]:
    """The names of the methods that solve this model, fastest first."""
    met = offered(cost_for(model.mu), model.stochastic, model.multistage)
    return [name for name, method in METHODS.items() if method.needs in met]


def choose_method(name: str, model: Model) -> Method:
    fitting, cost = methods_for(model), cost_for(model.mu)
    if model.stochastic and model.routes == "acyclic" and Need.WARDROP not in offered(cost, True):
        raise InputError(
            f"Acyclic routes need the routes at γ = 0, which no method finds for {cost.__name__}. "
            "Use walks, or make that cost a SmoothCost."
        )
    if name == "auto":
        return METHODS[fitting[0]]
    if name not in fitting:
        fault = f"cannot solve the model {model.name}" if name in METHODS else "is unknown"
        if name in methods_for(replace(model, destination_noise=0.0, mode_noise=0.0)):
            fault = "takes the trips as fixed, so it cannot choose destinations or modes"
        elif name in METHODS and Need.CHOSEN_TRIPS in METHODS[name].needs and not model.multistage:
            fault = "needs a choice of destination or mode (destination-noise, mode-noise)"
        raise InputError(f"The method {name!r} {fault}. Choose from: auto, {', '.join(fitting)}.")
    return METHODS[name]
