"""The user's alternatives, side by side with the base case."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import pandas as pd

from spillrisk import notes, progress
from spillrisk.errors import InputError, listing, located
from spillrisk.notes import Finding
from spillrisk.study.inputs import ALTERNATIVES, Inputs
from spillrisk.study.results import TEXT, Column, Result

BASE_CASE = "Base case"
CASE = Column("case", "Case", TEXT, 26)
COMPARISON = "comparison"
_FIGURE = re.compile(r"\d[\d,.]*")
_NO_VERDICT_RANK = 10
_OWN_CAUTION_RANK = -1
"""The base case's cautions come first."""


class AlternativeRefused(InputError):
    """The study cannot show what an alternative does. Its row stays empty, and a caution says why."""


def alternatives_table(*rows: tuple[str, str, str]) -> pd.DataFrame:
    """Return an example's alternatives. Each row is a name, a setting and its value."""
    return pd.DataFrame(rows, columns=[field.name for field in ALTERNATIVES.fields])


def compare(inputs: Inputs, measure: Callable[[Inputs], pd.DataFrame], base: pd.DataFrame) -> pd.DataFrame:
    """Stack `base` and the `measure` of each alternative, with a first column `case`.

    Call it after the base case is computed, so that only an alternative's own findings get its name. If
    `measure` raises a blocker or AlternativeRefused, the case is among `unjudged_cases`.
    """
    cases = [base.assign(case=BASE_CASE)]
    for name, alternative in inputs.alternatives().items():
        if name.lower() == BASE_CASE.lower():
            raise InputError(f"Alternatives: {name!r} is what the Scenario sheet holds. Choose another name.")
        progress.report(f"Alternative: {name}")
        with notes.collect() as own, located(f"Alternative {name!r}"):
            try:
                cases.append(measure(alternative).assign(case=name))
            except AlternativeRefused as error:
                cases.append(pd.DataFrame({"case": [name]}))
                text = f"Alternative {name!r} is refused: {error}"
                notes.record(Finding("caution", text, _NO_VERDICT_RANK, case=name))
        for finding in own.findings:
            _pass_on(finding, name)
    return pd.concat(cases, ignore_index=True).reindex(columns=["case", *base.columns])


def _pass_on(finding: Finding, case: str) -> None:
    base = notes.so_far()
    if any(each.text == finding.text or (each.name and each.name == finding.name) for each in base):
        return
    if finding.case:
        notes.record(finding)
    elif finding.blocks:
        text = f"Alternative {case!r} cannot be judged: {finding.text} (Blocker {finding.name}.)"
        notes.record(Finding("caution", text, _NO_VERDICT_RANK, case=case))
    else:
        # One that the base case has too, with other figures, must not crowd the Summary.
        is_echo = any(_FIGURE.sub("", each.text) == _FIGURE.sub("", finding.text) for each in base)
        weight = "note" if is_echo and finding.weight == "caution" else finding.weight
        text = f"Alternative {case!r}: {finding.text}"
        notes.record(replace(finding, weight=weight, text=text, rank=_OWN_CAUTION_RANK))


def unjudged_cases() -> set[str]:
    """Return the alternatives that `compare` found blocked or refused. Draw no conclusion about them."""
    return {finding.case for finding in notes.so_far() if finding.case}


def comparison_result(headline: Result) -> Result:
    """Declare the comparison of a study that has none of its own: its headline table, once for each case."""
    return Result(
        COMPARISON,
        "Comparison",
        "The base case, and each case of the Alternatives sheet.",
        (CASE, *(column for column in headline.columns if column.name != CASE.name)),
        "The study is computed again for each alternative.",
    )


def warn_of_unused_alternatives(inputs: Inputs, results: Mapping[str, pd.DataFrame]) -> None:
    """A study with a comparison of its own might not read the Alternatives sheet."""
    unused = set(inputs.tables[ALTERNATIVES.name]["alternative"])
    for name in sorted(results, key=lambda name: name != COMPARISON):
        for _, column in results[name].items() if unused else ():
            if not pd.api.types.is_numeric_dtype(column):
                unused -= set(column[column.isin(unused)])
    if unused:
        notes.warn(
            f"These alternatives are in no result, so they were not compared: {listing(sorted(unused))}. "
            "To see one, put its values on Scenario in a copy of the workbook.",
            _NO_VERDICT_RANK,
        )
