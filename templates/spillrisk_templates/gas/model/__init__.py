"""From the inputs of one case to its risk."""

from spillrisk_templates.gas.model.assessment import Assessment, assess

__all__ = ["Assessment", "assess"]
