"""The Bayesian fit of a surplus-production model: its density, the sampler, and what is made of the draws."""
