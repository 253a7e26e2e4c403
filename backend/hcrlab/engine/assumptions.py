"""The assumptions are declared beside the operating models, which may set them."""

from hcrlab.fishery.assumptions import Assumptions

__all__ = ["Assumptions"]
