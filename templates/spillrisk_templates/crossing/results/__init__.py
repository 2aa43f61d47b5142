"""The result tables and charts of the crossing study."""

from spillrisk.study.results import PROBABILITY
from spillrisk_templates.common import fits
from spillrisk_templates.common.decisions import sensitivity_result
from spillrisk_templates.crossing.results.chances import CHANCES
from spillrisk_templates.crossing.results.drain_down import DRAIN_DOWN

RESULTS = (
    *CHANCES,
    *DRAIN_DOWN,
    fits.curve_result("Spill size ({unit})"),
    fits.ranking_result(),
    fits.parameters_result(),
    sensitivity_result("Chance of a large spill", PROBABILITY, "+0.0000;-0.0000;0"),
)
