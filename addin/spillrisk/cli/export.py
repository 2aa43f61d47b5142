"""The command that writes a study's map."""

from pathlib import Path

import click

from spillrisk.cli.options import FILE, overwrite_option
from spillrisk.cli.terminal import working


@click.command()
@click.argument("book", type=FILE)
@click.option("-o", "--output", type=FILE, required=True, help="A .geojson, .kml or .gpkg file.")
@overwrite_option
def export(book: Path, output: Path, overwrite: bool) -> None:
    """Write a workbook's route, contours and receptors as a map file.

    KML opens in Google Earth; GeoPackage and GeoJSON open in any GIS. Run the workbook first.
    """
    with working(f"Reading {book}"):
        from spillrisk.report.export import export_map

        export_map(book, output, overwrite)
    click.echo(f"Saved {output}")
