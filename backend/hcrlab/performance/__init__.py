"""How well a rule did: statistics, their summaries, and objectives."""
