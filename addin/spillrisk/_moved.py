"""Released paths that have moved, and the import hook that keeps them working."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

# A released module, or `module:name`, and where it is now. A name's own row goes before its module's.
MOVED: dict[str, str] = {
    "spillrisk.cli.calling": "spillrisk.cli.call",
    "spillrisk.cli.catalogue:call": "spillrisk.cli.call",
    "spillrisk.excel.addin": "spillrisk.excel.macros.addin",
    "spillrisk.excel.checks:Finding": "spillrisk.excel.checks.findings",
    "spillrisk.excel.checks:diagnose": "spillrisk.excel.checks.installation",
    "spillrisk.excel.checks:diagnose_workbook": "spillrisk.excel.checks.workbook",
    "spillrisk.excel.checks:excel_program": "spillrisk.excel.checks.windows",
    "spillrisk.excel.checks:report": "spillrisk.excel.checks.findings",
    "spillrisk.excel.self_test": "spillrisk.excel.checks.self_test",
    "spillrisk.excel.standalone": "spillrisk.excel.macros.standalone",
    "spillrisk.excel.vba": "spillrisk.excel.macros.vba",
    "spillrisk.excel.xlwings_vba": "spillrisk.excel.macros.xlwings_vba",
    "spillrisk.forwarding": "spillrisk._lazy",
    "spillrisk.functions.calling": "spillrisk.functions.dispatch",
    "spillrisk.study.computing": "spillrisk.study.calculation",
    "spillrisk.tables.agency": "spillrisk.tables.sources",
    "spillrisk.tables.body": "spillrisk.tables.detect.body",
    "spillrisk.tables.cells": "spillrisk.tables.values.cells",
    "spillrisk.tables.cells:CellError": "spillrisk.errors",
    "spillrisk.tables.coded": "spillrisk.tables.values.coded",
    "spillrisk.tables.dates": "spillrisk.tables.values.dates",
    "spillrisk.tables.dates:to_serial": "spillrisk.xlsx.serials",
    "spillrisk.tables.delimited": "spillrisk.tables.formats.delimited",
    "spillrisk.tables.encodings": "spillrisk.tables.formats.encodings",
    "spillrisk.tables.extras": "spillrisk.tables.detect.total_rows",
    "spillrisk.tables.extras:drop_extras": "spillrisk.tables.detect.total_rows:drop_total_rows",
    "spillrisk.tables.files": "spillrisk.tables.formats.files",
    "spillrisk.tables.geojson": "spillrisk.tables.formats.gis.geojson",
    "spillrisk.tables.geojson:Part": "spillrisk.tables.formats.gis.shapes:Part",
    "spillrisk.tables.geojson:Point": "spillrisk.tables.formats.gis.shapes:Point",
    "spillrisk.tables.grids": "spillrisk.tables.formats.grids",
    "spillrisk.tables.headers": "spillrisk.tables.detect.headers",
    "spillrisk.tables.importing": "spillrisk.tables.reader",
    "spillrisk.tables.layout": "spillrisk.tables.detect.layout",
    "spillrisk.tables.numerals": "spillrisk.tables.values.numerals",
    "spillrisk.tables.repeats": "spillrisk.tables.duplicates",
    "spillrisk.tables.rivals": "spillrisk.tables.detect.ambiguous_columns",
    "spillrisk.tables.rivals:settle_rivals": "spillrisk.tables.detect.ambiguous_columns:choose_columns",
    "spillrisk.tables.sheets": "spillrisk.tables.formats.sheets",
    "spillrisk.tables.sheets:ZIP": "spillrisk.xlsx.package",
    "spillrisk.tables.unread": "spillrisk.tables.detect.unused_columns",
    "spillrisk.tables.unread:report_unread": "spillrisk.tables.detect.unused_columns:report_unused",
    "spillrisk.tables.vocabulary": "spillrisk.tables.values.vocabulary",
    "spillrisk.workbook.drawings": "spillrisk.workbook.outputs.drawings",
    "spillrisk.workbook.files": "spillrisk.actions.files",
    "spillrisk.workbook.files:Stored": "spillrisk.workbook.stored",
    "spillrisk.workbook.formulas.built_in": "spillrisk.workbook.formulas.functions.built_in",
    "spillrisk.workbook.formulas.choices": "spillrisk.workbook.formulas.functions.choices",
    "spillrisk.workbook.formulas.criteria": "spillrisk.workbook.formulas.functions.criteria",
    "spillrisk.workbook.formulas.distributions": "spillrisk.workbook.formulas.functions.distributions",
    "spillrisk.workbook.formulas.doubts": "spillrisk.workbook.formulas.functions.domains",
    "spillrisk.workbook.formulas.locating": "spillrisk.workbook.formulas.functions.ranges",
    "spillrisk.workbook.formulas.lookups": "spillrisk.workbook.formulas.functions.lookups",
    "spillrisk.workbook.formulas.reshaping": "spillrisk.workbook.formulas.functions.arrays",
    "spillrisk.workbook.formulas.spill_mark": "spillrisk.xlsx.metadata",
    "spillrisk.workbook.formulas.storing": "spillrisk.workbook.formulas.store",
    "spillrisk.workbook.formulas.substitutes": "spillrisk.workbook.formulas.functions.substitutes",
    "spillrisk.workbook.formulas.tour": "spillrisk.workbook.layout.tour",
    "spillrisk.workbook.input_tables": "spillrisk.workbook.inputs.tables",
    "spillrisk.workbook.inputs:Changes": "spillrisk.workbook.changes",
    "spillrisk.workbook.inputs:gather": "spillrisk.workbook.inputs.scenario",
    "spillrisk.workbook.inputs:plan_changes": "spillrisk.workbook.inputs.scenario",
    "spillrisk.workbook.inputs:read_settings": "spillrisk.workbook.inputs.scenario",
    "spillrisk.workbook.outputs:IMPORT_TOPIC": "spillrisk.workbook.log",
    "spillrisk.workbook.outputs:LogRow": "spillrisk.workbook.log",
    "spillrisk.workbook.outputs:Outputs": "spillrisk.workbook.outputs.results",
    "spillrisk.workbook.outputs:import_log": "spillrisk.workbook.log",
    "spillrisk.workbook.placeholders": "spillrisk.study.placeholders",
    "spillrisk.workbook.running": "spillrisk.workbook.run",
    "spillrisk.workbook.stored:rows_written": "spillrisk.workbook.record",
    "spillrisk_plugins.extension.combining": "spillrisk_plugins.extension.weighted_counts",
    "spillrisk_plugins.extension.extending": "spillrisk_plugins.extension.methods",
    "spillrisk_plugins.extension.gouging": "spillrisk_plugins.extension.seabed",
    "spillrisk_plugins.rates.pooling": "spillrisk_plugins.rates.groups",
    "spillrisk_plugins.rates.solving": "spillrisk_plugins.rates.roots",
    "spillrisk_plugins.rates.spacing": "spillrisk_plugins.rates.event_gaps",
    "spillrisk_plugins.risk.bands": "spillrisk_plugins.risk.events",
    "spillrisk_plugins.risk.pairs": "spillrisk_plugins.geometry.pairs",
    "spillrisk_plugins.risk.places": "spillrisk_plugins.geometry.places",
    "spillrisk_plugins.risk.places:row_name": "spillrisk.addresses",
    "spillrisk_plugins.risk.route": "spillrisk_plugins.geometry.route",
    "spillrisk_plugins.risk.sections": "spillrisk_plugins.geometry.sections",
    "spillrisk_plugins.sizes.bands": "spillrisk_plugins.sizes.totals.bands",
    "spillrisk_plugins.sizes.budget": "spillrisk_plugins.sizes.totals.budget",
    "spillrisk_plugins.sizes.compound": "spillrisk_plugins.sizes.totals.compound",
    "spillrisk_plugins.sizes.fiducial": "spillrisk_plugins.sizes.estimation.fiducial",
    "spillrisk_plugins.sizes.fitting": "spillrisk_plugins.sizes.estimation.fits",
    "spillrisk_plugins.sizes.goodness_of_fit": "spillrisk_plugins.sizes.estimation.goodness_of_fit",
    "spillrisk_plugins.sizes.grids": "spillrisk_plugins.sizes.totals.grids",
    "spillrisk_plugins.sizes.likelihood": "spillrisk_plugins.sizes.estimation.likelihood",
    "spillrisk_plugins.sizes.maximising": "spillrisk_plugins.sizes.estimation.optimiser",
    "spillrisk_plugins.sizes.simulation": "spillrisk_plugins.sizes.estimation.simulation",
    "spillrisk_plugins.sizes.totals:Chance": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:MOST_EXPECTED": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:MOST_TOTALS": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:Size": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:TOTAL_METHODS": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:largest": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:largest_quantile": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:total": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:total_quantile": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sizes.totals:total_size": "spillrisk_plugins.sizes.totals.functions",
    "spillrisk_plugins.sources.wording": "spillrisk_plugins.sources.vocabulary",
    "spillrisk_templates.common.coverage": "spillrisk_templates.common.record.gaps",
    "spillrisk_templates.common.coverage:Hole": "spillrisk_templates.common.record.gaps:Gap",
    "spillrisk_templates.common.coverage:holes": "spillrisk_templates.common.record.gaps:record_gaps",
    "spillrisk_templates.common.coverage:warn_of_holes": (
        "spillrisk_templates.common.record.gaps:warn_of_gaps"
    ),
    "spillrisk_templates.common.decisions": "spillrisk.study.sensitivity",
    "spillrisk_templates.common.decisions:BASE_CASE": "spillrisk.study.alternatives",
    "spillrisk_templates.common.decisions:CASE": "spillrisk.study.alternatives",
    "spillrisk_templates.common.decisions:alternatives_table": "spillrisk.study.alternatives",
    "spillrisk_templates.common.decisions:compare": "spillrisk.study.alternatives",
    "spillrisk_templates.common.filters": "spillrisk_templates.common.record.filters",
    "spillrisk_templates.common.filters:passing": "spillrisk_templates.common.record.filters:apply_filters",
    "spillrisk_templates.common.filters:refuse_blind": (
        "spillrisk_templates.common.record.filters:require_column"
    ),
    "spillrisk_templates.common.mileage": "spillrisk_templates.common.record.mileage",
    "spillrisk_templates.common.mileage:one_account": (
        "spillrisk_templates.common.record.mileage:drop_duplicate_mileage"
    ),
    "spillrisk_templates.common.old_rule": "spillrisk_templates.common.record.reporting_rule",
    "spillrisk_templates.common.wording": "spillrisk.study.wording",
    "spillrisk_templates.common.years": "spillrisk_templates.common.record.years",
    "spillrisk_templates.crossing.computing": "spillrisk_templates.crossing",
    "spillrisk_templates.crossing.drainage": "spillrisk_templates.crossing.model.sections",
    "spillrisk_templates.crossing.frequency": "spillrisk_templates.crossing.model.frequency",
    "spillrisk_templates.crossing.grouped": "spillrisk_templates.crossing.model.grouped_sizes",
    "spillrisk_templates.crossing.outlook": "spillrisk_templates.crossing.model.case",
    "spillrisk_templates.crossing.outlook:MOST_PERIODS": "spillrisk_templates.crossing.model.chances",
    "spillrisk_templates.crossing.outlook:any_spill": "spillrisk_templates.crossing.model.chances",
    "spillrisk_templates.crossing.outlook:by_class": "spillrisk_templates.crossing.model.chances",
    "spillrisk_templates.crossing.outlook:curves": "spillrisk_templates.crossing.model.chances",
    "spillrisk_templates.crossing.scenario": "spillrisk_templates.crossing.inputs.settings",
    "spillrisk_templates.crossing.scenario:GROUPED_SIZES": "spillrisk_templates.crossing.inputs.tables",
    "spillrisk_templates.crossing.scenario:LOCAL_SPILLS": "spillrisk_templates.crossing.inputs.tables",
    "spillrisk_templates.crossing.scenario:TABLES": "spillrisk_templates.crossing.inputs.tables",
    "spillrisk_templates.crossing.scenario:VALVES": "spillrisk_templates.crossing.inputs.tables",
    "spillrisk_templates.crossing.sensitivity": "spillrisk_templates.crossing.model.sensitivity",
    "spillrisk_templates.crossing.size_sheets": "spillrisk_templates.crossing.results.size_fits",
    "spillrisk_templates.crossing.sizing": "spillrisk_templates.crossing.model.size_model",
    "spillrisk_templates.crossing.sizing:Tail": "spillrisk_templates.common.fits.tail_check",
    "spillrisk_templates.crossing.sizing:tables": "spillrisk_templates.crossing.results.size_fits",
    "spillrisk_templates.crossing.sizing:warn_of_tail": (
        "spillrisk_templates.crossing.model.size_model:check_tail"
    ),
    "spillrisk_templates.crossing.summary:warn_of_doubts": (
        "spillrisk_templates.crossing.model.findings:check_assumptions"
    ),
    "spillrisk_templates.gas.answer": "spillrisk_templates.gas.summary",
    "spillrisk_templates.gas.assessment": "spillrisk_templates.gas.model.assessment",
    "spillrisk_templates.gas.assessment:IN_DOUBT": "spillrisk_plugins.risk.criteria",
    "spillrisk_templates.gas.assessment:MET": "spillrisk_plugins.risk.criteria",
    "spillrisk_templates.gas.comparison": "spillrisk_templates.gas.results.comparison",
    "spillrisk_templates.gas.computing": "spillrisk_templates.gas.results",
    "spillrisk_templates.gas.criteria": "spillrisk_templates.gas.model.criteria",
    "spillrisk_templates.gas.criteria:REPORTED_N": "spillrisk_plugins.risk.criteria",
    "spillrisk_templates.gas.criteria:Sliding": "spillrisk_plugins.risk.criteria",
    "spillrisk_templates.gas.criteria:slide": "spillrisk_plugins.risk.criteria",
    "spillrisk_templates.gas.criteria:worst_of": "spillrisk_plugins.risk.criteria",
    "spillrisk_templates.gas.fn_sheets": "spillrisk_templates.gas.results.societal",
    "spillrisk_templates.gas.history": "spillrisk_templates.gas.model.history",
    "spillrisk_templates.gas.history_sheets": "spillrisk_templates.gas.results.record",
    "spillrisk_templates.gas.ignition": "spillrisk_templates.gas.model.ignition",
    "spillrisk_templates.gas.ignition:RESULTS": "spillrisk_templates.gas.results.ignition",
    "spillrisk_templates.gas.ignition:ignition_sheets": "spillrisk_templates.gas.results.ignition",
    "spillrisk_templates.gas.ignition_sheets": "spillrisk_templates.gas.results.ignition",
    "spillrisk_templates.gas.line": "spillrisk_templates.gas.model.line",
    "spillrisk_templates.gas.line_sheets": "spillrisk_templates.gas.results.individual",
    "spillrisk_templates.gas.route_sheets": "spillrisk_templates.gas.results.route",
    "spillrisk_templates.gas.route_sheets:plan": "spillrisk_templates.gas.results.plan",
    "spillrisk_templates.gas.sensitivity": "spillrisk_templates.gas.results.sensitivity",
    "spillrisk_templates.gas.settings": "spillrisk_templates.gas.inputs.settings",
    "spillrisk_templates.gas.site": "spillrisk_templates.gas.model.site",
    "spillrisk_templates.gas.tables": "spillrisk_templates.gas.inputs.tables",
    "spillrisk_templates.gas.thinning": "spillrisk_templates.gas.results.downsample",
    "spillrisk_templates.gas.verdicts": "spillrisk_templates.gas.results.verdicts",
    "spillrisk_templates.gas.verdicts:side_by_side": "spillrisk_templates.gas.results.comparison",
    "spillrisk_templates.liquid.ages": "spillrisk_templates.liquid.model.miles_by_age",
    "spillrisk_templates.liquid.breakdowns": "spillrisk_templates.liquid.model.breakdowns",
    "spillrisk_templates.liquid.choices": "spillrisk_templates.liquid.model.comparison",
    "spillrisk_templates.liquid.choices:sensitivity": "spillrisk_templates.liquid.model.sensitivity",
    "spillrisk_templates.liquid.groups": "spillrisk_templates.liquid.model.groups",
    "spillrisk_templates.liquid.history": "spillrisk_templates.liquid.model.history",
    "spillrisk_templates.liquid.history:key_of": "spillrisk_templates.liquid.model.thresholds",
    "spillrisk_templates.liquid.history:thresholds_of": "spillrisk_templates.liquid.model.thresholds",
    "spillrisk_templates.liquid.history:warn_of_undercounts": "spillrisk_templates.liquid.model.thresholds",
    "spillrisk_templates.liquid.line_results": "spillrisk_templates.liquid.results.line",
    "spillrisk_templates.liquid.outlook": "spillrisk_templates.liquid.model.network",
    "spillrisk_templates.liquid.outlook:count_ranges": "spillrisk_plugins.rates.backtests",
    "spillrisk_templates.liquid.record_results": "spillrisk_templates.liquid.results.record",
    "spillrisk_templates.liquid.scenario": "spillrisk_templates.liquid.inputs",
    "spillrisk_templates.liquid.scenario:example": "spillrisk_templates.liquid.example",
    "spillrisk_templates.liquid.sensitivity": "spillrisk_templates.liquid.model.sensitivity",
    "spillrisk_templates.liquid.sizes": "spillrisk_templates.liquid.model.sizes",
    "spillrisk_templates.liquid.stability": "spillrisk_templates.liquid.model.stability",
    "spillrisk_templates.liquid.stability:YEARS_TO_PREDICT_FROM": "spillrisk_plugins.rates.backtests",
    "spillrisk_templates.liquid.study": "spillrisk_templates.liquid",
    "spillrisk_templates.liquid.thresholds": "spillrisk_templates.liquid.model.thresholds",
    "spillrisk_templates.offshore.carrying": "spillrisk_templates.offshore.results.extension",
    "spillrisk_templates.offshore.causes": "spillrisk_templates.offshore.model.causes",
    "spillrisk_templates.offshore.checks": "spillrisk_templates.offshore.results.checks",
    "spillrisk_templates.offshore.columns": "spillrisk_templates.offshore.results.columns",
    "spillrisk_templates.offshore.columns:from_rows": "spillrisk_templates.common.frames",
    "spillrisk_templates.offshore.columns:stacked": "spillrisk_templates.common.frames",
    "spillrisk_templates.offshore.computing": "spillrisk_templates.offshore",
    "spillrisk_templates.offshore.decisions": "spillrisk_templates.offshore.results.comparison",
    "spillrisk_templates.offshore.decisions:SENSITIVITY": "spillrisk_templates.offshore.results.sensitivity",
    "spillrisk_templates.offshore.decisions:sensitivity": "spillrisk_templates.offshore.results.sensitivity",
    "spillrisk_templates.offshore.exposure": "spillrisk_templates.offshore.model.exposure",
    "spillrisk_templates.offshore.fixed_variable": "spillrisk_templates.offshore.results.fixed_variable",
    "spillrisk_templates.offshore.forecast": "spillrisk_templates.offshore.model.forecast",
    "spillrisk_templates.offshore.hazards": "spillrisk_templates.offshore.results.hazards",
    "spillrisk_templates.offshore.hazards:Hazard": "spillrisk_templates.offshore.model.hazards",
    "spillrisk_templates.offshore.hazards:local_hazards": "spillrisk_templates.offshore.model.hazards",
    "spillrisk_templates.offshore.history": "spillrisk_templates.offshore.results.history",
    "spillrisk_templates.offshore.life_of_field": "spillrisk_templates.offshore.results.life_of_field",
    "spillrisk_templates.offshore.record": "spillrisk_templates.offshore.model.record",
    "spillrisk_templates.offshore.scenario": "spillrisk_templates.offshore.inputs.settings",
    "spillrisk_templates.offshore.sensitivity": "spillrisk_templates.offshore.results.sensitivity",
    "spillrisk_templates.offshore.size_fits": "spillrisk_templates.offshore.results.size_fits",
    "spillrisk_templates.offshore.size_models": "spillrisk_templates.offshore.model.size_models",
    "spillrisk_templates.offshore.tables": "spillrisk_templates.offshore.inputs.tables",
    "spillrisk_templates.puncture.computing": "spillrisk_templates.puncture",
    "spillrisk_templates.puncture.holes": "spillrisk_templates.puncture.model.holes",
    "spillrisk_templates.puncture.scenario": "spillrisk_templates.puncture.inputs",
    "spillrisk_templates.puncture.tables": "spillrisk_templates.puncture.results.hole_sizes",
    "spillrisk_templates.puncture.tables:sensitivity_table": "spillrisk_templates.puncture.model.sensitivity",
    "spillrisk_templates.puncture.yi": "spillrisk_templates.puncture.model.yi",
}

_LEFT = {path.partition(":")[0] for path in MOVED}


def _find_name(module: str, name: str) -> object:
    home = MOVED.get(f"{module}:{name}") or MOVED.get(module)
    if home is None or name.startswith("__"):
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    new_module, _, new_name = home.partition(":")
    return getattr(import_module(new_module), new_name or name)


class _Forwarding(Loader):
    """Loads what is left of a module, if anything, and lets it find the names that have moved."""

    def __init__(self, loader: Loader | None) -> None:
        self._loader = loader

    def exec_module(self, module: ModuleType) -> None:
        if self._loader:
            self._loader.exec_module(module)
        vars(module).setdefault("__getattr__", partial(_find_name, module.__name__))

    def __getattr__(self, name: str) -> object:
        return getattr(self._loader, name)  # Tracebacks and package data ask the real loader.


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname not in _LEFT:
            return None
        spec = PathFinder.find_spec(fullname, path) or ModuleSpec(fullname, None)
        spec.loader = _Forwarding(spec.loader)
        return spec


def install() -> None:
    sys.meta_path.insert(0, _Finder())
