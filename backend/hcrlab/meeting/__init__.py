"""A meeting as its screens and its report show it."""
