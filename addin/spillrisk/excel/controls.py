"""The buttons: what each is called, where it stands, and what it asks for.

To add one, declare it here, list it in RIBBON, and give its function to `actions.ACTIONS`. The ribbon, the
macros, the Save As dialog and the buttons of an .xlsm are made from this.
"""

from typing import NamedTuple


class Control(NamedTuple):
    label: str
    action: str
    """What the ribbon hands to the VBA's Press."""
    macro: str
    """The macro that does the same for a button on a sheet, if there is one."""
    icon: str
    tip: str
    table: str = ""
    """An .xlsm gets the button only if it has this table."""
    saves: tuple[tuple[str, str], ...] = ()
    """The name and suffix of each kind of file that its Save As dialog offers."""

    @property
    def suffixes(self) -> list[str]:
        return [suffix for _, suffix in self.saves]


_WORKBOOKS = (("Workbook", ".xlsx"), ("With its own buttons", ".xlsm"))

NEW = Control("New study", "new", "", "FileNew", "Make a study from its example.", saves=_WORKBOOKS)
RUN = Control(
    "Run study", "run", "SpillriskRun", "MacroPlay", "Compute this study from its cells as they stand."
)
IMPORT_INCIDENTS = Control(
    "Import incidents",
    "import incidents",
    "SpillriskImportIncidents",
    "ImportTextFile",
    "Replace this study's incidents with those in agency files or your own, and run it.",
    table="incidents",
)
IMPORT_EXPOSURE = Control(
    "Import exposure",
    "import exposure",
    "SpillriskImportExposure",
    "ImportExcel",
    "Replace this study's exposure with that in agency files or your own, and run it.",
    table="exposure",
)
IMPORT_ROUTE = Control(
    "Import route",
    "import route",
    "SpillriskImportRoute",
    "XmlImport",
    "Replace this study's route with that in a GIS file or a table, and run it.",
    table="route",
)
IMPORT_RECEPTORS = Control(
    "Import receptors",
    "import receptors",
    "SpillriskImportReceptors",
    "OpenStartPage",
    "Replace this study's buildings and people with those in GIS files or tables, and run it.",
    table="receptors",
)
IMPORT_PROFILE = Control(
    "Import profile",
    "import profile",
    "SpillriskImportProfile",
    "ChartInsert",
    "Replace this study's ground profile with a survey, or with the heights of a GIS route, and run it.",
    table="profile",
)
REPORT = Control(
    "Report",
    "report",
    "SpillriskReport",
    "ExportWord",
    "Write this study's results as a report, for Word or as a web page.",
    saves=(("Word document", ".docx"), ("Web page", ".html")),
)
EXPORT_MAP = Control(
    "Export map",
    "map",
    "SpillriskExportMap",
    "WebPagePreview",
    "Write this study's route, risk contours and receptors as a file for Google Earth or a GIS.",
    table="route",
    saves=(("Google Earth", ".kml"), ("GeoPackage", ".gpkg"), ("GeoJSON", ".geojson")),
)
UPGRADE = Control(
    "Upgrade",
    "upgrade",
    "SpillriskUpgrade",
    "UpgradeWorkbook",
    "Put this study's inputs in a new workbook that has every current setting and result.",
    saves=_WORKBOOKS,
)
EXPLAIN = Control(
    "Explain formula",
    "explain",
    "SpillriskExplain",
    "ErrorChecking",
    "Say why the formula in the selected cell failed, or show its warnings.",
)
RELINK = Control(
    "Relink formulas",
    "relink",
    "",
    "Refresh",
    "Bind formulas that show #NAME? or another computer's path to this add-in.",
)
CHECK = Control(
    "Check set-up", "check", "SpillriskCheck", "Info", "Look for common faults, and run a short self-test."
)

RIBBON = {
    "Study": (NEW, RUN, UPGRADE),
    "Import": (IMPORT_INCIDENTS, IMPORT_EXPOSURE, IMPORT_ROUTE, IMPORT_RECEPTORS, IMPORT_PROFILE),
    "Hand in": (REPORT, EXPORT_MAP),
    "Formulas": (EXPLAIN, RELINK),
    "Help": (CHECK,),
}
ALL = [control for group in RIBBON.values() for control in group]


def qualified(host: str, macro: str) -> str:
    """Name a macro of one open file, so that no other workbook's macro of that name can answer.

    >>> qualified("Tom's.xlsm", "CleanUp")
    "'Tom''s.xlsm'!CleanUp"
    """
    return "'" + host.replace("'", "''") + "'!" + macro
