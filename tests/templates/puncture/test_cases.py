import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from spillrisk import InputError
from templates.puncture.samples import ROUND, WIDTHS, holes, run

# The state of HyRAM+'s 191.774 kg/s through 50 mm.
LINE = {"fluid": "CO2", "pressure_mpa": 9.898675, "diameter_mm": 120, "hole_rate": 1e-4, "rupture_rate": 3e-5}
TOO_FEW = holes([20, 80])


def cases(incidents=TOO_FEW, **settings):
    results, text, _ = run(incidents, **LINE | settings)
    return results["release_cases"], text


def test_each_class_has_its_frequency_and_the_flow_of_its_largest_hole():
    table, text = cases()
    diameters = np.array([10, 25, 50, 100, 120])
    shares = np.diff([0, *stats.norm.cdf(np.log(diameters[:-1]), 2.927, 0.593), 1])
    assert table["event"].tolist() == [*(f"Hole of {size} mm" for size in diameters), "Rupture"]
    assert table["size_class"].tolist()[-3:] == ["50 to 100", "over 100", "both ends"]
    assert table["frequency"].tolist() == pytest.approx([*shares * 1e-4, 3e-5])
    flows = 191.774 * (diameters / 50) ** 2
    assert table["kg_s"].tolist() == pytest.approx([*flows, 2 * flows[-1]], rel=0.002)
    assert "follow the CO2 curve of Yi et al." in text


@pytest.mark.parametrize(("bore", "diameters"), [(50, [10, 25, 50, 50]), (8, [8, 8])])
def test_no_hole_is_wider_than_the_pipe_and_no_frequency_is_lost(bore, diameters):
    table, _ = cases(diameter_mm=bore)
    assert table["hole_mm"].tolist() == diameters
    assert table["frequency"].sum() == pytest.approx(1.3e-4)


def test_ruptures_on_record_do_not_count_among_the_holes():
    ruptures = pd.concat([holes([90, 110], mode="rupture"), holes([400], diameter_mm=300)])
    table, text = cases(pd.concat([holes(WIDTHS), ruptures]), hole_classes_mm="25")
    logs = np.log(WIDTHS * ROUND)
    assert table["share"].iloc[0] == pytest.approx(
        stats.norm.cdf(math.log(25), logs.mean(), logs.std()), 1e-4
    )
    assert "follow your 18 CO2 holes" in text


def test_the_examples_simulated_holes_never_size_a_case():
    assert "follow the CO2 curve of Yi et al." in cases(None)[1]


def test_hydrogen_borrows_hole_sizes_only_when_told():
    table, text = cases(holes(WIDTHS, "natural gas"), fluid="hydrogen")
    assert table["frequency"].iloc[:-1].isna().all()
    assert "no record of hole sizes for hydrogen" in text
    table, text = cases(holes(WIDTHS, "natural gas"), fluid="hydrogen", hole_sizes_from="natural gas")
    assert table["frequency"].sum() == pytest.approx(1.3e-4)
    assert "borrowed from natural gas" in text


def test_a_blank_rate_is_no_frequency_of_zero():
    table, text = cases(rupture_rate=None)
    assert np.isnan(table["frequency"].iloc[-1])
    assert "The rupture has no frequency" in text


def test_a_model_that_is_wrong_at_a_class_edge_blocks_the_cases():
    lumps = np.concatenate([np.linspace(5, 6, 40), np.linspace(400, 500, 40)])
    assert not run(holes(lumps), family="lognormal")[1].startswith("This cannot be judged")
    assert cases(holes(lumps), family="lognormal")[1].startswith("This cannot be judged")


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pressure_mpa": None}, "pressure_mpa.*it is blank"),
        ({"hole_sizes_from": "HVL"}, "too few real HVL holes"),
        ({"temperature_c": -80}, "Release cases.*where it freezes"),
    ],
)
def test_what_the_cases_lack_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        cases(**settings)


def test_a_line_with_no_fluid_is_pointed_out():
    table, text = cases(fluid=None)
    assert table.empty
    assert "because fluid is blank" in text
