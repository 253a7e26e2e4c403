"""The checks of what a fishery's files say. `Fishery` makes them as it is built, and `loading` runs them all."""
