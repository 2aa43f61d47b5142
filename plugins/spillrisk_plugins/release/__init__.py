"""How much comes out of a broken line: discharge, drain-down and valves."""
