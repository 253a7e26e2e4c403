"""A fishery as data: its definition, its history, and the checks of both."""

from hcrlab.fishery.fishery import Fishery
from hcrlab.fishery.folder import bundled_names

__all__ = ["Fishery", "bundled_names"]
