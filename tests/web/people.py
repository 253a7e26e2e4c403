"""The accounts of the `shared` server: one for each role, and named for it."""

PASSWORD = "correct horse"
ROLES = ("stakeholder", "manager", "scientist", "administrator")
