"""Fitting operating models to data, by penalised likelihood on the engine's own dynamics."""

from hcrlab.fitting.fit import fit, fit_model

__all__ = ["fit", "fit_model"]
