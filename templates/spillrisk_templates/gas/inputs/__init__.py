"""What the user gives the gas study: the Scenario sheet and the input tables."""

from spillrisk_templates.gas.inputs.settings import SETTINGS
from spillrisk_templates.gas.inputs.tables import TABLES

__all__ = ["SETTINGS", "TABLES"]
