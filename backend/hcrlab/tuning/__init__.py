"""Searching for a rule's parameters: a target, the best under constraints, the frontier, and a survey's worth."""
