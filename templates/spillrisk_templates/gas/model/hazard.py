"""Which events a case has: the rupture fire of its fluid or the Effects table, and those of plugins."""

from dataclasses import dataclass

from spillrisk import notes
from spillrisk.errors import InputError
from spillrisk.hookspecs import HarmModel
from spillrisk.registry import registry
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.risk.federal import FLUIDS, HYDROGEN, NATURAL_GAS, fire_scale
from spillrisk_plugins.risk.harm import BUILDINGS_BEGIN, BURNS_BEGIN, CERTAIN, DEATHS_BEGIN, scaled
from spillrisk_templates.gas.example import LAM_LINE

WIDER_FIRE = 1.7
"""On Lam's line a vertical jet flame (HyRAM+) puts 1e-6 a year at 211 m, and C-FER at 123 m."""
RADII = (
    ("certain_death_m", "Certain death", CERTAIN),
    ("building_fires_m", "Buildings ignite", BUILDINGS_BEGIN),
    ("deaths_m", "Deaths outdoors", DEATHS_BEGIN),
    ("burns_m", "Burns", BURNS_BEGIN),
)
"""The radii of the fire that the study reports: a name, a label, and the heat in kW/m²."""
NO_EFFECTS = "CO2 does not burn, and spillrisk has no model of how it spreads."
BRING_EFFECTS = (
    "Fill the Effects table from your own dispersion study: for each event, its frequency per km-year and "
    "the chance of death by distance, outdoors and indoors. The puncture study lists the cases to model."
)


@dataclass(frozen=True)
class Hazard:
    fluid: str
    has_table: bool
    has_plugin: bool

    @classmethod
    def of(cls, inputs: Inputs) -> "Hazard":
        return cls(inputs["fluid"], not inputs.tables["effects"].empty, bool(inputs["event_model"]))

    @property
    def burns(self) -> bool:
        return self.fluid in FLUIDS

    @property
    def has_fire(self) -> bool:
        """The Effects table takes the place of the rupture fire."""
        return self.burns and not self.has_table

    @property
    def has_events(self) -> bool:
        return self.burns or self.has_table or self.has_plugin

    @property
    def uses_rate(self) -> bool:
        return self.has_fire or self.has_plugin

    @property
    def uses_record(self) -> bool:
        """The record and the ignition models are of natural gas."""
        return self.uses_rate and self.fluid == NATURAL_GAS

    def harm_model(self, name: str) -> HarmModel:
        model = registry().risk_models.get(name, "harm")
        return scaled(model, fire_scale(self.fluid)) if self.burns else model


def check_hazard(inputs: Inputs, hazard: Hazard) -> None:
    """Nothing that belongs to natural gas, or to the rupture fire, may pass unnoticed for something else."""
    if not hazard.has_events:
        raise InputError(f"{inputs.where('fluid')}: {NO_EFFECTS} {BRING_EFFECTS}")
    if hazard.uses_rate and not hazard.uses_record:
        _check_typed_rate(inputs, hazard.fluid)
    if hazard.has_fire and hazard.fluid == HYDROGEN:
        notes.warn(
            "The hydrogen result is a screening. It scales the fire of natural gas to the radius factor "
            "0.47, and leaves out blast. Use the Effects table for the results of a full study.",
            rank=2,
        )
    if hazard.has_table:
        _check_unused(inputs, hazard)


def _check_typed_rate(inputs: Inputs, fluid: str) -> None:
    if inputs["rupture_rate"] is None:
        raise inputs.fault(
            "rupture_rate",
            f"it is blank. Type a rate for {fluid}: Incidents and Exposure are used for natural gas only.",
        )
    if inputs["rupture_rate"] != LAM_LINE["rupture_rate"]:
        return
    cause = f"The rupture rate is the example's, which is for natural gas and not for {fluid}."
    cure = f"Type your own rate in {inputs.where('rupture_rate')}."
    if "rupture_rate" in inputs.given:
        notes.warn(f"{cause} To keep it in later runs, accept the blocker natural_gas_rate.", rank=3)
    else:
        notes.block("natural_gas_rate", cause, cure)


def _check_unused(inputs: Inputs, hazard: Hazard) -> None:
    for name in ("pressure_factor", "cause_factor"):
        if inputs[name] != 1:
            raise inputs.fault(
                name,
                "it cannot change the events of the Effects table. Set it to 1, and paste in the frequencies "
                "and distances of the changed line.",
            )
    own = inputs.tables["stretches"][["pressure_mpa", "diameter_mm", "rupture_rate", "ignition"]]
    if own.notna().any(axis=None):
        notes.warn(
            "The events of the Effects table are the same along the whole route, whatever pressure, "
            "diameter, rupture rate or ignition Stretches gives. Only rate_factor there changes them.",
            rank=3,
        )
    typed = inputs["ignition"] is not None or inputs["rupture_rate"] not in (None, LAM_LINE["rupture_rate"])
    if typed and not hazard.uses_rate:
        notes.warn(
            "The rupture rate and ignition on Scenario are not used. Each frequency in the Effects table "
            "must hold any chance of ignition already.",
            rank=2,
        )
