"""Write a study's map as a GIS file."""

from pathlib import Path

from spillrisk import notes, progress, saving
from spillrisk.actions.files import read_workbook
from spillrisk.errors import InputError, listing, located
from spillrisk.report.export import geojson, geopackage, kml
from spillrisk.report.export.earth import EarthMap, on_the_earth
from spillrisk.report.stored_map import stored_map

_WRITERS = {".geojson": geojson.write, ".kml": kml.write, ".gpkg": geopackage.write}
ENDINGS = tuple(_WRITERS)


def export_map(book: Path, output: Path, overwrite: bool = False) -> None:
    """Write the map of a workbook whose results are current. The ending of `output` chooses the format."""
    if (write := _WRITERS.get(output.suffix.lower())) is None:
        raise InputError(f"{output}: a map's name must end in one of {listing(ENDINGS)}.")
    with saving.locked(output):
        if not overwrite:
            saving.refuse_existing(output)
        stored = read_workbook(book)
        progress.report("Drawing the map")
        with located(str(book)):
            layers = on_the_earth(stored_map(stored), stored.is_blocked)
        blockers = [finding for finding in stored.findings if finding.weight == "blocker"]
        remarks = [*stored.sentences, *(str(finding) for finding in blockers if finding.accepted)]
        title = f"{notes.CANNOT_BE_JUDGED} {book.stem}" if stored.is_blocked else book.stem
        progress.report(f"Saving {output.name}")
        saving.replace_file(output, write(EarthMap(title, "\n".join(remarks), layers)), sources=[book])
    for finding in blockers:
        notes.record(finding)
