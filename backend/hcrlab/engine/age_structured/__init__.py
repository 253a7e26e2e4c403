"""The age-structured operating model.

A fishery's description is read into `tables` by year, season and cell, and folded into `dynamics`, which a
`population` runs. `historical` runs the past for the fit and the projections alike.
"""
