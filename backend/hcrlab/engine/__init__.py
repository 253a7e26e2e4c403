"""The simulation: dynamics, observation, random streams and the closed loop."""
