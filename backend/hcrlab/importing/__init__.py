"""Importing an assessment: a file for each source, and what is then done with any of them."""
