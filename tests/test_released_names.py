from importlib import import_module

import pytest

MOVED = {
    "spillrisk.cli.catalogue": "call",
    "spillrisk.tables.cells": "CellError",
    "spillrisk.tables.dates": "to_serial",
    "spillrisk.tables.sheets": "ZIP",
    "spillrisk.workbook.inputs": "Changes",
    "spillrisk_plugins.risk.places": "row_name",
    "spillrisk_plugins.sizes.models": "SAME_SIZE",
    "spillrisk_templates.crossing.sizing": "tables",
    "spillrisk_templates.gas.ignition": "RESULTS ignition_sheets",
    "spillrisk_templates.gas.verdicts": "side_by_side",
    "spillrisk_templates.liquid.choices": "sensitivity",
    "spillrisk_templates.liquid.history": "key_of thresholds_of warn_of_undercounts",
    "spillrisk_templates.offshore.columns": "from_rows stacked",
    "spillrisk_templates.offshore.decisions": "SENSITIVITY sensitivity",
}


@pytest.mark.parametrize("name", MOVED)
def test_a_name_stays_where_it_was_released(name):
    module = import_module(name)
    assert [each for each in MOVED[name].split() if not hasattr(module, each)] == []
    assert not hasattr(module, "no_such_name")
