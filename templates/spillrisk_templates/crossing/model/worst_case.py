"""The worst-case discharge of 49 CFR 194.105(b), with its arithmetic."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from spillrisk import units
from spillrisk.study.inputs import Inputs
from spillrisk_plugins.release.outflow import Candidates
from spillrisk_templates.crossing.model import outflow
from spillrisk_templates.crossing.model.lines import Line

CANDIDATES = ("(b)(1) Pipeline rupture", "(b)(2) Historic discharge", "(b)(3) Breakout tank")


@dataclass(frozen=True)
class WorstCase:
    line: Line
    chainage_m: float
    pumped_m3: float
    drained_m3: float
    candidates: Candidates

    @classmethod
    def of(cls, inputs: Inputs, lines: tuple[Line, ...]) -> Self:
        releases = [outflow.rupture(inputs, line) for line in lines]
        worst = int(np.argmax([release.drained.larger.max() for release in releases]))
        line, pumped, drained = lines[worst], releases[worst].pumped, releases[worst].drained.larger
        volumes = Candidates.of(
            pumped + drained.max(), _historic_m3(inputs), inputs["tank_m3"], inputs["tank_credit"]
        )
        return cls(line, line.drainage.profile.chainage_m[drained.argmax()], pumped, drained.max(), volumes)

    @property
    def volume_m3(self) -> float:
        """NaN while the flow is blank, since the first candidate is then not known."""
        return np.nan if np.isnan(self.pumped_m3) else self.candidates[self.candidates.largest]

    def table(self, inputs: Inputs) -> pd.DataFrame:
        place = {"line": self.line.name, "chainage_m": self.chainage_m}
        parts = place | {"pumped_m3": self.pumped_m3, "drained_m3": self.drained_m3}
        rows: list[dict[str, object]] = [
            {"candidate": name, "volume_m3": volume, "arithmetic": words}
            for name, volume, words in zip(CANDIDATES, self.candidates, self._arithmetic(inputs), strict=True)
        ]
        rows[0] |= parts
        if not np.isnan(self.volume_m3):
            largest = self.candidates.largest
            words = f"The largest of those given: {CANDIDATES[largest]}"
            rows.append(rows[largest] | {"candidate": "Worst-case discharge", "arithmetic": words})
        table = pd.DataFrame(rows)
        return table.assign(volume_bbl=table["volume_m3"] / units.BARREL_M3)

    def _through_late_valves_m3(self, inputs: Inputs) -> float:
        drainage = self.line.drainage
        closed = drainage.drained(self.line.valves(inputs, 0)).larger[drainage.index(self.chainage_m)]
        return round(self.drained_m3 - float(closed), 6)

    def _arithmetic(self, inputs: Inputs) -> tuple[str, str, str]:
        def shown(volume_m3: float) -> str:
            return f"{volume_m3 * outflow.per_m3(inputs):,.1f} {inputs['unit']}"

        pipeline = "Not known: give flow_m3_h on Scenario."
        if inputs["flow_m3_h"] is not None:
            hours = f"({inputs['detect_min']:g} + {inputs['shutdown_min']:g})/60 h"
            late = self._through_late_valves_m3(inputs)
            terms = [f"{shown(inputs['flow_m3_h'])}/h × {hours}", f"{shown(self.drained_m3 - late)} drained"]
            terms += [f"{shown(late)} through open valves"] if late else []
            pipeline = f"{' + '.join(terms)} = {shown(self.candidates.pipeline)}"
        historic = (
            "As typed on Scenario" if inputs["historic_m3"] is not None else "The largest of Local spills"
        )
        if np.isnan(self.candidates.historic):
            historic = "Not given: type historic_m3 on Scenario, or 0 if there was none."
        tank = "Not given: type tank_m3 on Scenario, or 0 if there is none."
        if inputs["tank_m3"]:
            tank = f"{shown(inputs['tank_m3'])} × (1 − {inputs['tank_credit']:g})"
            tank += f" = {shown(self.candidates.tank)}"
        elif inputs["tank_m3"] == 0:
            tank = "There is no breakout tank."
        return pipeline, historic, tank


def _historic_m3(inputs: Inputs) -> float | None:
    """The example's spills are not the history of the user's line."""
    typed: float | None = inputs["historic_m3"]
    listed = inputs.tables["local_spills"]["volume_m3"].dropna()
    if (
        typed is not None
        or listed.empty
        or (inputs.is_example("local_spills") and not inputs.is_example("profile"))
    ):
        return typed
    return float(listed.max())
