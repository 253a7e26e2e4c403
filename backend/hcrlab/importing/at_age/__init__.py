"""Assessments whose results are tables of years by ages. Each format's file only reads; `translation` does the rest."""
