"""Stock Synthesis 3.24 and 3.30, from Report.sso. `report` parses it, and `run` puts it in the fishery file's terms."""

from hcrlab.importing.stock_synthesis.run import read, recognises

__all__ = ["read", "recognises"]
