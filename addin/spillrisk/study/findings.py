"""What findings do to a study's answer, and which of them are shown with it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from spillrisk import notes
from spillrisk.errors import listing
from spillrisk.notes import CANNOT_BE_JUDGED, Finding
from spillrisk.study.alternatives import CASE
from spillrisk.study.assumptions import changed_tables
from spillrisk.study.inputs import ACCEPTED, Inputs
from spillrisk.study.results import Outcome, Result
from spillrisk.study.spec import Study
from spillrisk.study.wording import counted

NO_VERDICT = "cannot be judged"
MOST_CAUTIONS = 3
_UNRELIABLE = "Do not rely on these figures: see the blocker on the Summary."


def accepted_table(reasons: Mapping[str, str]) -> pd.DataFrame:
    return pd.DataFrame(list(reasons.items()), columns=[field.name for field in ACCEPTED.fields])


def accepted_blockers(study: Study, inputs: Inputs) -> dict[str, str]:
    """Return the reason for each accepted blocker. The example's reasons do not cover the user's own data."""
    if not study.is_given(ACCEPTED):
        return {}
    examples = dict(inputs.example_tables()[ACCEPTED.name].to_numpy().tolist())
    rows = dict(inputs.tables[ACCEPTED.name][["blocker", "reason"]].to_numpy().tolist())
    reasons = examples if ACCEPTED.name in inputs.absent_tables else rows
    if borrowed := [name for name, reason in reasons.items() if examples.get(name) == reason]:
        still_accepted = study.example(changed_tables(study, inputs)).accepted
        reasons = {
            name: why for name, why in reasons.items() if name not in borrowed or name in still_accepted
        }
    return {name.lower(): reason for name, reason in reasons.items()}


def judged(study: Study, inputs: Inputs, outcome: Outcome, noted: notes.Notes) -> Outcome:
    """Take out every conclusion that a blocker forbids. The figures stay."""
    raised = {finding.name for finding in noted.findings}
    if idle := [name for name in noted.accepted if name not in raised]:
        notes.note(f"These blockers are accepted, but the base case did not raise them: {listing(idle)}.")
    blockers = noted.blockers
    cases = {finding.case for finding in noted.findings if finding.case}
    if not blockers and not cases:
        return outcome
    results = {
        result.name: _without_verdicts(result, outcome.results[result.name], bool(blockers), cases)
        for result in study.all_results
    }
    if not blockers:
        return replace(outcome, results=results)
    # A remark may repeat the verdict. One on an empty table only says why it is empty.
    remarks = {name: _UNRELIABLE for name, table in results.items() if len(table)}
    answer = _blocked_answer(blockers, is_too_old=ACCEPTED.name in inputs.absent_tables)
    return replace(outcome, answer=answer, results=results, remarks={**outcome.remarks, **remarks})


def _without_verdicts(result: Result, table: pd.DataFrame, is_blocked: bool, cases: set[str]) -> pd.DataFrame:
    of_case = table[CASE.name].isin(cases) if CASE.name in table else pd.Series(False, table.index)
    changed = {
        column.name: table[column.name]
        .astype(object)
        .mask(of_case | (is_blocked & table[column.name].notna()), NO_VERDICT)
        for column in result.columns
        if column.verdict
    }
    if of_case.any():
        changed[CASE.name] = table[CASE.name].mask(of_case, table[CASE.name] + f" ({NO_VERDICT})")
    return table.assign(**changed)


def _blocked_answer(blockers: Sequence[Finding], is_too_old: bool) -> list[str]:
    first, *others = blockers
    names = list(dict.fromkeys(finding.name for finding in blockers))
    first_step = "upgrade the workbook with `spillrisk upgrade`. Then " if is_too_old else ""
    return [
        f"{CANNOT_BE_JUDGED} {first.text}",
        *(f"Also: {finding.text}" for finding in others),
        "The tables are computed, so that you can look for the cause. Do not rely on their figures.",
        f"If you have a reason to go on, {first_step}accept {listing(names)} on the sheet {ACCEPTED.title}, "
        f'or give --accept {names[0]}="YOUR REASON".',
    ]


def shown_with_answer(findings: Sequence[Finding], rest_are: str = "on the Findings sheet") -> list[str]:
    """Return the lines under an answer: accepted blockers, three cautions, and a count of the rest."""
    cautions = [finding for finding in findings if finding.weight == "caution"]
    lines = [
        str(finding) for finding in (*(each for each in findings if each.accepted), *cautions[:MOST_CAUTIONS])
    ]
    more = {
        "more caution": len(cautions[MOST_CAUTIONS:]),
        "note": sum(finding.weight == "note" for finding in findings),
    }
    if rest := [counted(number, noun) for noun, number in more.items() if number]:
        lines.append(f"{' and '.join(rest)} {'is' if sum(more.values()) == 1 else 'are'} {rest_are}.")
    return lines
