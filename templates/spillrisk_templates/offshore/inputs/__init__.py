"""The settings and the input tables of the offshore study."""
