"""Reading networks and demand, and writing them and results out."""

from eqcore.io.loader import load, load_place, load_sample, load_upload
from eqcore.io.options import Options
from eqcore.io.samples import SAMPLES

__all__ = ["SAMPLES", "Options", "load", "load_place", "load_sample", "load_upload"]
