"""Importing an assessment. Each source has a file: `uploaded_tables` for the form, `long_table` for a folder.

A source that makes a new fishery gives an `ImportedAssessment`, which `definition.follow_assessment` writes into it.
"""
