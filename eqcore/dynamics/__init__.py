"""The logit dynamics (§2 of the paper): drivers who revise their routes, and their mean field.

Time is in units of 1/λ, in which each driver revises once on average. Both processes start from
the choices that drivers make on empty roads.
"""

from eqcore.dynamics.drivers import Drivers, driver_counts
from eqcore.dynamics.mean_field import MeanField
from eqcore.dynamics.process import Process, check_model, simulated_network

__all__ = ["Drivers", "MeanField", "Process", "check_model", "driver_counts", "simulated_network"]
