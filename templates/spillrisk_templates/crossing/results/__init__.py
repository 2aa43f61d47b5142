"""The result tables and charts of the crossing study."""

from spillrisk.study.results import PROBABILITY, PROBABILITY_CHANGE
from spillrisk.study.sensitivity import sensitivity_result
from spillrisk_templates.common import fits
from spillrisk_templates.crossing.results.chances import CHANCES
from spillrisk_templates.crossing.results.drain_down import DRAIN_DOWN
from spillrisk_templates.crossing.results.outflow import OUTFLOW

RESULTS = (
    *CHANCES,
    *OUTFLOW,
    *DRAIN_DOWN,
    fits.curve_result("Spill size ({unit})"),
    fits.ranking_result(),
    fits.parameters_result(),
    sensitivity_result("Chance of a large spill", PROBABILITY, PROBABILITY_CHANGE),
)
