"""A small study whose results can be worked out by eye: each row's size times `factor`, `copies` times."""

import pandas as pd

from spillrisk import hookimpl, notes
from spillrisk.study.results import TEXT, Chart, Column, Outcome, Result, Series
from spillrisk.study.settings import Setting
from spillrisk.study.spec import Example, Study
from spillrisk.tables.columns import Field, InputTable

FIELDS = (
    Field("name", "text"),
    Field("size_m3", "number", filled=True),
    Field("day", "date"),
    Field("ok", "flag"),
)
CHART = Chart("scatter", "Sizes times {factor}", "size", (Series("scaled"),), "Size", "Scaled", by="name")
COLUMNS = (Column("name", "Name", TEXT), Column("size", "Size"), Column("scaled", "Size × {factor}"))


def compute(inputs):
    rows = pd.concat([inputs.tables["spills"]] * inputs["copies"]).sort_values("name", kind="stable")
    scaled = pd.DataFrame(
        {"name": rows["name"], "size": rows["size_m3"], "scaled": rows["size_m3"] * inputs["factor"]}
    )
    if inputs["factor"] > 100:
        notes.warn("That is a large factor.")
    total = pd.DataFrame({"total": [scaled["scaled"].sum()]})
    return Outcome(
        [f"The total is {total['total'][0]:g}.", "It is a toy."], {"scaled": scaled, "total": total}
    )


STUDY = Study(
    "toy",
    "A toy",
    "For tests.",
    (
        Setting("factor", "Factor", "number", 2, "Multiplies each size.", minimum=0),
        Setting("copies", "Copies", "integer", 1, "Repeats the rows.", minimum=1),
        Setting("length", "Length", "number", 5, "Not used.", unit="km"),
    ),
    (InputTable("spills", "Spills", "The sizes.", FIELDS),),
    (
        Result("scaled", "Scaled", "Each size, scaled.", COLUMNS, "Multiplication.", (CHART,)),
        Result("total", "Total", "Their sum.", (Column("total", "Total"),), "Addition."),
    ),
    compute,
    lambda own: Example(tables={"spills": pd.DataFrame({"name": ["a", "b"], "size_m3": [1.5, 10]})}),
    headline="total",
    main_chart="scaled",
    varied=(),
)


@hookimpl
def spillrisk_studies():
    return [STUDY]
