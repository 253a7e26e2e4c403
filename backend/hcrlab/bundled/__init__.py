"""The bundled fisheries: the public data behind them, the example, and their checks against published values."""
