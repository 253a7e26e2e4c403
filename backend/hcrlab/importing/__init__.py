"""Importing an assessment. Each reader gives a `SourceRun`: those in `readers` from files, and one from the form.

`long_table` and `assessment` serve a fishery that has an assessment.csv.
"""
