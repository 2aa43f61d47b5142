import csv
import datetime
import io
from unittest import mock

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from reading_aids import days, outcomes, read, write
from spillrisk import InputError
from spillrisk.tables.formats import delimited

NAMES = st.text("abzéüÅ ,;|\t\"'=+\n", max_size=12).map(lambda text: f"Q{text}x")
ROWS = st.lists(
    st.tuples(
        st.dates(datetime.date(1970, 1, 1), datetime.date(2024, 12, 31)),
        NAMES,
        st.none() | st.decimals(0, 10**7, places=3),
    ),
    min_size=1,
    max_size=8,
)
DATE_FORMS = [
    "%Y-%m-%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%y",
    "%m/%d/%y %H:%M",
    "%Y%m%d",
    "%d-%b-%y",
    "%B %d, %Y",
]
FORMS = st.fixed_dictionaries(
    {
        "date": st.sampled_from(DATE_FORMS),
        "marks": st.sampled_from([("", "."), (",", "."), ("", ","), (".", ","), (" ", ",")]),
        "delimiter": st.sampled_from(",;\t"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
        "order": st.permutations(range(3)),
        "title": st.booleans(),
        "total": st.booleans(),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    }
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("properties")


def saved(rows, form):
    def number(value):
        marks = dict(zip(map(ord, ",."), form["marks"], strict=True))
        return "" if value is None else f"{value.normalize():,f}".translate(marks)

    table = [("DATE", "Operator", "Volume (m3)")]
    table += [(day.strftime(form["date"]), name, number(volume)) for day, name, volume in rows]
    table += [("Total", "", "1")] * form["total"]
    text = io.StringIO("")
    writer = csv.writer(text, delimiter=form["delimiter"], quoting=form["quoting"])
    writer.writerows([["Spills, by day"], []] * form["title"])
    writer.writerows([row[at] for at in form["order"]] for row in table)
    return text.getvalue().encode(form["encoding"])


def check(frame, rows):
    assert days(frame) == [day.isoformat() for day, _, _ in rows]
    assert frame["operator"].tolist() == [name for _, name, _ in rows]
    assert frame["volume_m3"].fillna(-1).tolist() == [-1 if row[2] is None else float(row[2]) for row in rows]


@given(ROWS, FORMS)
def test_with_the_options_given_every_form_reads_right(folder, rows, form):
    order = "dmy" if form["date"].startswith("%d") else "mdy"
    decimal = "point" if form["marks"][1] == "." else "comma"
    frame, made = read(write(folder, saved(rows, form)), date_order=order, decimal=decimal)
    check(frame, rows)
    assert (outcomes(made)["read"], outcomes(made)["used"]) == (len(rows) + form["total"], len(rows))


@given(ROWS, FORMS.filter(lambda form: (form["delimiter"], form["marks"][0]) != (",", ".")))
def test_with_no_options_a_file_reads_right_or_names_the_option(folder, rows, form):
    try:
        frame, _ = read(write(folder, saved(rows, form)))
    except InputError as error:
        assert "--date-order" in str(error) or "--decimal" in str(error)
    else:
        check(frame, rows)


@given(
    st.lists(
        st.tuples(
            st.integers(0, 90), st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b"9" * 400])
        )
    )
)
@example([(0, b"PK\x03\x04")])
def test_damage_never_causes_a_crash(folder, edits):
    content = bytearray(
        b'id,date,volume (bbl),onshore\n1,2015-01-23,"1,234.5",yes\n2,3/24/16,7,no\nTotal,,9,\n'
    )
    for at, new in edits:
        content[at : at + 1] = new
    try:
        frame, made = read(write(folder, bytes(content)))
    except InputError as error:
        assert "log.csv" in str(error)
    else:
        assert outcomes(made)["used"] == len(frame)


@given(st.lists(st.text(' ,"\n\0a1', max_size=5), min_size=1, max_size=8), st.sampled_from([",", "\t"]))
def test_long_runs_of_lines_read_like_single_lines(folder, names, delimiter):
    lines = [f"2015-01-23,{name},{at}\n".replace(",", delimiter) for at, name in enumerate(names)]
    path = write(folder, delimiter.join(["date", "operator", "volume_m3\n"]) + "".join(lines))

    def result(shortest_run):
        with mock.patch.object(delimited, "_SHORTEST_RUN", shortest_run):
            try:
                frame, made = read(path)
            except InputError as error:
                return str(error)
        return frame.to_csv(), made

    assert result(1) == result(100)
