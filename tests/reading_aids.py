"""What the tests of the reader and of the sources share."""

from spillrisk import notes
from spillrisk.tables.options import ReadOptions
from spillrisk.tables.reader import read_table
from spillrisk.tables.schema import INCIDENTS

BARREL = 0.158987294928


def write(folder, content, name="log.csv"):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(*paths, table=INCIDENTS, **options):
    """Return the table, and the notes made in reading it."""
    with notes.collect() as made:
        return read_table(paths, table, ReadOptions(**options)), made


def days(frame):
    return frame["date"].dt.strftime("%Y-%m-%d").tolist()


def outcomes(made):
    return {count.outcome: count.rows for count in made.row_counts}
