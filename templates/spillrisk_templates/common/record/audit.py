"""The Audit sheet's steps for a record: its years, the incidents that count, and the matching km-years.

`system` is a formula, such as a setting's name or a quoted word. `filters` are the study's own settings.
A test is a formula that gives 1 or 0 for each row of a table.
"""

from collections.abc import Iterator, Sequence

from spillrisk.study.audit import Limitation, Step, constants, plain_columns, stored
from spillrisk.study.results import COUNT, YEAR
from spillrisk.study.settings import Setting
from spillrisk.tables import schema
from spillrisk.tables.columns import listed
from spillrisk_templates.common.record.mileage import DETAILS, OF_THE_PIPE

_EACH_YEAR = 'ROW(INDIRECT(audit_first_year&":"&audit_last_year))'
_OWN_WORDS = Limitation(
    # A word for a type of building leaves the record as it is.
    'SUMPRODUCT((words[word]<>"")*(words[field]<>"type"))>0',
    "The formulas do not apply the Words sheet.",
)


def year_steps() -> tuple[Step, ...]:
    """Return the steps `first_year` and `last_year`."""
    return tuple(
        Step(
            name,
            f"{name.replace('_', ' ').capitalize()} of the record",
            f'IF({name}="",IF({stored(name)}="",NA(),{stored(name)}),{name}+0)',
            "From Scenario. If that is blank, the year that the last run chose.",
            YEAR,
            (
                Limitation(
                    'AND(last_year<>"",first_year>last_year,first_year<>"")',
                    "The first year is after the last.",
                ),
            ),
        )
        for name in ("first_year", "last_year")
    )


def incident_test(system: str, filters: Sequence[Setting]) -> str:
    """Test that an incident is of the system and the years, and passes the filters."""
    dated = "(incidents[date]>=DATE(audit_first_year,1,1))*(incidents[date]<DATE(audit_last_year+1,1,1))"
    return "*".join([dated, _of_system("incidents", system), *_passes("incidents", filters)])


def incident_limitations(
    filters: Sequence[Setting], numbers: Sequence[str] = (), texts: Sequence[str] = ()
) -> tuple[Limitation, ...]:
    """Return the cases that `incident_test` does not cover. Name the other columns that you test."""
    columns = dict.fromkeys(["system", *texts, *(each.name for each in filters)])
    return (
        plain_columns("incidents", ["date", *numbers], columns),
        _OWN_WORDS,
        *_of_settings(filters),
        _of_words("incidents", filters),
    )


def km_years_step(system: str, filters: Sequence[Setting]) -> Step:
    """Return the step `km_years`."""
    of_pipe = [each for each in filters if each.name in OF_THE_PIPE]
    dated = "(exposure[year]>=audit_first_year)*(exposure[year]<=audit_last_year)"
    in_years = f"{dated}*{_of_system('exposure', system)}"
    is_total = f'(exposure[commodity]="{schema.ALL}")'
    is_plain = "(" + "&".join(f"exposure[{name}]" for name in DETAILS) + '="")'
    has_totals = f"(SUMPRODUCT({in_years}*{is_total})>0)"
    # A year's total stands for all its other rows, unless a commodity is chosen among them.
    chosen = (
        f'((commodity<>"")+{is_total}>0)' if any(each.name == "commodity" for each in filters) else is_total
    )
    used = "*".join([in_years, *_passes("exposure", of_pipe), f"(1-{has_totals}*(1-{is_plain}*{chosen}))"])
    one_total_a_year = f'SUMPRODUCT(--(COUNTIFS(exposure[year],{_EACH_YEAR},exposure[commodity],"all")<>1))=0'
    unclear = (
        f"IF({has_totals},OR(NOT({one_total_a_year}),SUMPRODUCT({in_years}*{is_total}*(1-{is_plain}))>0),"
        f"SUMPRODUCT({in_years}*{is_plain})*SUMPRODUCT({in_years}*(1-{is_plain}))>0)"
    )
    missing_year = (
        f"SUMPRODUCT(--ISNA(MATCH({_EACH_YEAR},exposure[year]*(exposure[length_km]>0)*{used},0)))>0"
    )
    texts = dict.fromkeys(["system", "commodity", *DETAILS, *(each.name for each in of_pipe)])
    return Step(
        "km_years",
        "Exposure (km-years)",
        f"SUMPRODUCT({used}*exposure[length_km])",
        "The sum of length_km on Exposure, for those years and filters. A row for all commodities stands for "
        "the other rows of its year.",
        COUNT,
        (
            plain_columns("exposure", ["year", "length_km"], texts),
            _OWN_WORDS,
            *_of_settings(of_pipe),
            _of_words(
                "exposure", of_pipe, unknown_words("exposure[commodity]", (schema.ALL, *schema.COMMODITIES))
            ),
            Limitation(unclear, "The Exposure table mixes totals and parts."),
            Limitation(missing_year, "A year has no mileage that is split as the filters need."),
        ),
    )


def is_no(cells: str) -> str:
    """Test a flag. A blank would equal FALSE."""
    return f'(({cells}<>"")*(({cells}=FALSE)+({cells}="no")))'


def is_yes(cells: str) -> str:
    return f'(({cells}=TRUE)+({cells}="yes"))'


def unknown_flags(cells: str) -> str:
    return f'SUMPRODUCT(({cells}<>"")*(1-{is_yes(cells)}-{is_no(cells)}))>0'


def _of_system(table: str, system: str) -> str:
    return f'(({table}[system]="")+({table}[system]={system}))'


def _passes(table: str, filters: Sequence[Setting]) -> Iterator[str]:
    for name, kind in ((each.name, each.kind) for each in filters if each.name != "operator"):
        cells = f"{table}[{name}]"
        if kind == "flag":
            yield f'(({name}="")+{is_yes(name)}*{is_yes(cells)}+{is_no(name)}*{is_no(cells)})'
        else:
            yield f'(({name}="")+({cells}<>"")*{_is_listed(cells, name)})'


def _as_list(setting: str) -> str:
    """Return a formula that writes "A; b" as ",a,b,"."""
    items = f'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(TRIM(LOWER({setting})),";",","),", ",",")," ,",",")'
    return f'","&{items}&","'


def _is_listed(cells: str, setting: str) -> str:
    return f'ISNUMBER(FIND(","&LOWER({cells})&",",{_as_list(setting)}))'


def _of_settings(filters: Sequence[Setting]) -> Iterator[Limitation]:
    unread = []
    for setting in filters:
        name = setting.name
        if name == "operator":
            yield Limitation('operator<>""', "The formulas do not filter by operator.")
        elif name == "state":
            unread.append('ISNUMBER(SEARCH("OCS",state))')
        elif setting.kind == "flag":
            unread.append(unknown_flags(name))
        else:
            typed = f'LEN({name})-LEN(SUBSTITUTE(SUBSTITUTE({name},";",""),",",""))+1'
            known = f"SUMPRODUCT(--{_is_listed(constants(listed(setting.choices)), name)})"
            unread.append(f'AND({name}<>"",{known}<>{typed})')
    if unread:
        yield Limitation(f"OR({','.join(unread)})", "A filter holds a word that the formulas do not cover.")


def _of_words(table: str, filters: Sequence[Setting], *others: str) -> Limitation:
    """spillrisk reads many spellings. The formulas know only the standard words."""
    unknown = [unknown_words(f"{table}[system]", schema.SYSTEMS), *others]
    for setting in (each for each in filters if each.name != "operator"):
        cells = f"{table}[{setting.name}]"
        if setting.name == "state":
            test = f"SUMPRODUCT(--(LEN({cells})>3))>0"
        elif setting.kind == "flag":
            test = unknown_flags(cells)
        else:
            field = next(each for each in schema.TABLES[table].fields if each.name == setting.name)
            test = unknown_words(cells, listed(field.choices))
        unknown.append(f'IF({setting.name}="",FALSE,{test})')
    return Limitation(
        f"OR({','.join(unknown)})", f"The {table} table holds words that are not the standard ones."
    )


def unknown_words(cells: str, choices: Sequence[str]) -> str:
    return f'SUMPRODUCT(({cells}<>"")*ISNA(MATCH({cells}&"",{constants(choices)},0)))>0'
