import pandas as pd
import pytest
from click.testing import CliRunner

import spillrisk
from reading_aids import BARREL, outcomes, read, write
from spillrisk import InputError, InputWarning, notes
from spillrisk.addresses import Area
from spillrisk.cli.main import spillrisk as command
from spillrisk.tables import words
from spillrisk.tables.columns import Field, InputTable
from spillrisk.tables.options import ReadOptions, Word
from spillrisk.tables.reader import read_any, read_cells
from spillrisk.tables.schema import EXPOSURE, INCIDENTS
from spillrisk.tables.typed import assemble

LOG = """date,product,volume (m3)
2015-01-23,Blend X,5
2015-01-24,Town Mix,900
2015-01-25,other,1
2015-01-26,,2
"""


def on_sheet(frame, table=INCIDENTS, **options):
    """Read the rows again, as a workbook holds them."""
    cells = frame.astype(object).where(frame.notna(), None)
    rows = [list(frame), *cells.to_numpy().tolist()]
    with notes.collect():
        return read_cells(
            rows, table, Area("Sheet", 1, 1, len(rows), len(rows[0])), False, ReadOptions(**options)
        )[0]


@pytest.mark.parametrize(
    ("field", "word", "value"),
    [
        ("commodity", "Natural Gas - Sweet", "natural gas"),
        ("commodity", "SOUR GAS", "natural gas"),
        ("commodity", "Natural Gas Liquids", "HVL"),
        ("commodity", "Oil, Crude", "crude oil"),
        ("commodity", "CrudeOil (WTI)", "crude oil"),
        ("commodity", "Gas Oil", "refined product"),
        ("commodity", "Gas - Condensate", "crude oil"),
        ("commodity", "REFINED AND/OR PETROLEUM PRODUCT (NON-HVL), LIQUID", "refined product"),
        ("commodity", "HVL OR OTHER FLAMMABLE OR TOXIC FLUID, GAS", "HVL"),
        ("commodity", "Produced Water", "other"),
        ("facility", "Pipe Line", "line"),
        ("facility", "ONSHORE PIPELINE, INCLUDING VALVE SITES", "line"),
        ("cause", "Corrosion - Rust", "unspecified corrosion"),
        ("cause", "Corrosion - Internal, pitting", "internal corrosion"),
        ("cause", "Damage by 3rd party", "third-party excavation"),
        ("cause", "EARTH MOVEMENT, NOT DUE TO HEAVY RAINS/FLOODS", "earth movement"),
        ("mode", "MECHANICAL PUNCTURE", "puncture"),
    ],
)
def test_a_word_is_known_by_its_parts(tmp_path, field, word, value):
    frame, _ = read(write(tmp_path, f'date,{field}\n2015-01-23,"{word}"\n'))
    assert (frame[field][0], words.unknown(frame, field).count()) == (value, 0)


@pytest.mark.parametrize(
    ("field", "word"),
    [
        ("commodity", "Acid Gas"),
        ("commodity", "Crude Oil/Salt Water"),
        ("commodity", "Not crude"),
        ("facility", "Tank Truck"),
        ("cause", "External Interference"),
    ],
)
def test_a_known_part_does_not_make_the_whole_known(tmp_path, field, word):
    frame, made = read(write(tmp_path, f'date,{field}\n2015-01-23,"{word}"\n'))
    assert (frame[field][0], words.unknown(frame, field)[0]) == ("other", word)
    assert f'--map "{field}:{word}=VALUE"' in made.warnings[0]


def test_what_was_taken_is_said_and_gas_stays_gas(tmp_path):
    frame, made = read(write(tmp_path, "date,substance,volume_m3\n2015-01-23,Natural Gas - Sweet,9000\n"))
    assert (frame["gas_m3"][0], frame["volume_m3"].count()) == (9000, 0)
    assert "read with the commodity 'Natural Gas - Sweet' as natural gas" in outcomes(made)


def test_an_unknown_word_survives_in_the_workbook_until_words_explains_it(tmp_path):
    imported, _ = read(write(tmp_path, LOG))
    saved = words.as_written(imported)
    assert list(saved) == [field.name for field in INCIDENTS.fields]
    again = on_sheet(saved)
    assert again["commodity"].fillna("").tolist() == ["other", "other", "other", ""]
    assert words.unknown(again, "commodity").fillna("").tolist() == ["Blend X", "Town Mix", "", ""]
    own = [Word("commodity", "blend x", "Crude"), Word("Commodity", "TOWN MIX", "natural gas")]
    later = on_sheet(saved, words=own)
    assert later["commodity"].tolist()[:2] == ["crude oil", "natural gas"]
    assert (later["volume_m3"].sum(), later["gas_m3"].sum()) == (8, 900)
    assert not words.unknown(later, "commodity").count()


def test_a_mapped_word_follows_a_change_of_mind(tmp_path):
    imported, _ = read(write(tmp_path, LOG), words=[Word("commodity", "Blend X", "crude oil")])
    later = on_sheet(words.as_written(imported), words=[Word("commodity", "Blend X", "biofuel")])
    assert (imported["commodity"][0], later["commodity"].iloc[0]) == ("crude oil", "biofuel")


@pytest.mark.parametrize("name", ["clean.csv", "clean.xlsx"])
def test_unknown_words_survive_the_import_command(tmp_path, name):
    arguments = ["import", str(write(tmp_path, LOG)), "-o", str(tmp_path / name)]
    assert CliRunner().invoke(command, [*arguments, "--map", "commodity:Blend X=crude oil"]).exit_code == 0
    frame, _ = read(tmp_path / name, words=[Word("commodity", "Town Mix", "natural gas")])
    assert frame["commodity"].tolist()[:3] == ["crude oil", "natural gas", "other"]
    assert frame["gas_m3"].sum() == 900


def test_words_serve_numbers_flags_and_free_text(tmp_path):
    path = write(
        tmp_path,
        "date,volume (bbl),onshore,state\n2015-01-23,<5,Land,Tex\n2015-01-24,5,no,\n2015-01-25,trace,,\n",
    )
    meanings = {"volume": {"<5": "2", "Trace": ""}, "onshore": {"land": "yes"}, "state": {"Tex": "Texas"}}
    frame = spillrisk.read_incidents(path, words=meanings)
    assert frame["volume_m3"].fillna(0).tolist() == pytest.approx([2 * BARREL, 5 * BARREL, 0])
    assert frame.loc[0, ["onshore", "state"]].tolist() == [True, "TX"]
    assert list(frame) == [field.name for field in INCIDENTS.fields]


def test_a_field_can_share_the_words_of_another(tmp_path):
    table = InputTable("homes", "", "", (Field("type", "text"), Field("building", "text", words_of="type")))
    own = [Word("building", "hut", "shed"), Word("type", "barn", "farm"), Word("type", "hut", "house")]
    frame, _ = read(write(tmp_path, "type,building\nhut,barn\nbarn,hut\n"), table=table, words=own)
    assert frame[["type", "building"]].to_numpy().tolist() == [["house", "farm"], ["farm", "shed"]]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([("comodity", "X", "HVL")], "Did you mean 'commodity'"),
        ([("commodity", "X", "crud oil")], "Did you mean 'crude oil'"),
        ([("onshore", "X", "maybe")], "not yes or no"),
        ([("commodity", "X", "HVL"), ("commodity", "x", "CO2")], "both 'HVL' and 'CO2'"),
    ],
)
def test_a_faulty_word_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        words.check([Word(*each) for each in given], [INCIDENTS, EXPOSURE])


def test_a_word_that_no_row_has_is_reported(tmp_path):
    with pytest.warns(InputWarning, match="commodity:Blend Y changes nothing"):
        spillrisk.read_incidents(
            write(tmp_path, "date,product\n2015-01-23,Crude\n"), words={"commodity": {"Blend Y": "HVL"}}
        )


def test_the_words_table_takes_new_rows_and_reads_back():
    first = words.merged(
        assemble({}, words.WORDS.fields, ()), [Word("type", "m", "house"), Word("mode", "Total", "")]
    )
    rows = words.merged(on_sheet(first, words.WORDS), [Word("Type", "M", "school")])
    assert words.of_table(rows) == (("mode", "Total", ""), ("Type", "M", "school"))


def test_options_for_a_file_leave_our_own_sheets_alone():
    types = InputTable("types", "", "", (Field("type", "text", filled=True), Field("people", "number")))
    rows = pd.DataFrame({"type": ["house"], "people": [3.0]})
    for columns in ({"type": ""}, {"type": "people"}, {"people": ""}):
        assert on_sheet(rows, types, columns=columns).to_numpy().tolist() == [["house", 3]]
    assert on_sheet(rows.assign(remark="ours"), types, columns={"type": ""})["type"].tolist() == ["house"]
    assert on_sheet(rows.rename(columns={"type": "use"}), types, columns={"type": "use"})[
        "type"
    ].tolist() == ["house"]


def test_huge_volumes_of_unknown_phase_are_a_blocker_until_the_word_is_explained(tmp_path):
    path = write(tmp_path, LOG.replace("900", "250000"))
    with notes.collect() as made:
        read_any(path)
    assert [each.name for each in made.blockers] == ["implausible_volumes"]
    assert '--map "commodity:Town Mix=natural gas"' in made.blockers[0].text
    with notes.collect() as made:
        _, frame = read_any(path, ReadOptions(words=[Word("commodity", "Town Mix", "natural gas")]))
    assert (made.blockers, frame["volume_m3"].sum(), frame["gas_m3"].sum()) == ([], 8, 250_000)


def test_an_import_does_not_keep_a_finding_that_words_can_cure(tmp_path):
    assert [each.recurs for each in read(write(tmp_path, LOG))[1].findings] == [True]


def test_a_column_that_defines_words_is_not_renamed_by_them(tmp_path):
    table = InputTable("types", "", "", (Field("type", "text", takes_words=False),))
    frame, _ = read(write(tmp_path, "type\nhut\n"), table=table, words=[Word("type", "hut", "house")])
    assert frame["type"].tolist() == ["hut"]


def test_a_word_that_only_a_sharing_field_has_is_in_use(tmp_path):
    table = InputTable("homes", "", "", (Field("type", "text"), Field("building", "text", words_of="type")))
    own = [Word("type", "barn", "farm")]
    frame, _ = read(write(tmp_path, "type,building\nhut,barn\n"), table=table, words=own)
    with notes.collect() as made:
        words.warn_of_unused(own, frame, table)
    assert made.warnings == []
