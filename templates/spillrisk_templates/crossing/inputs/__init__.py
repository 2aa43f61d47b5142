"""The settings and input tables of the crossing study."""
