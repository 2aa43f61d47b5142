"""The answer, in a few plain sentences. None holds more than three numbers."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from spillrisk import notes
from spillrisk.study.alternatives import BASE_CASE, unjudged_cases
from spillrisk.study.inputs import Inputs
from spillrisk.study.wording import amount, chance, counted, percent, span
from spillrisk_templates.liquid.model import breakdowns, us_spread
from spillrisk_templates.liquid.model.history import History, Listed
from spillrisk_templates.liquid.model.sizes import Size, in_prose

_MOST_NUMBERS = 3
_MOST_CASES = 4

Row = Mapping[str, Any]


def answer(inputs: Inputs, history: History, key: Size, results: Mapping[str, pd.DataFrame]) -> list[str]:
    """The line comes first, then the network's average, then what both rest on."""
    of_key = {name: table[table["size"] == key.label] for name, table in results.items() if "size" in table}
    network = _first(of_key["forecast"])
    line = _first(of_key["line_forecast"]) if "line_forecast" in of_key else None
    sentences = [
        *(_line(inputs, key, line, network) if line else ()),
        *(_own_record(inputs, line) if line else ()),
        *(_attributes(line, of_key["rate_factors"]) if line and len(of_key.get("rate_factors", ())) else ()),
        _network(inputs, network),
        *(_parts(results["parts"]) if "parts" in results and network["count"] else ()),
        *_alternatives(of_key["comparison"]),
        _basis(inputs, history, key),
        *([_spread(line)] if line else ()),
        *(
            _backtest(inputs, results)
            if isinstance(history, Listed) and history.record.follows_filters
            else ()
        ),
    ]
    _note_unseen_sizes(results["forecast"], percent(inputs["level"]))
    if not isinstance(history, Listed) and inputs.is_example("counts"):
        sentences.append(
            "These counts are the example, Sheldon's (2013) for the United States from 2002 to 2013. "
            "Paste in your own incidents and exposure, or your own counts."
        )
    return sentences


def _first(table: pd.DataFrame) -> Row:
    return {str(name): values.iloc[0] for name, values in table.items()}


def _line(inputs: Inputs, key: Size, line: Row, network: Row) -> Iterator[str]:
    level, length = percent(inputs["level"]), f"{amount(inputs['length'], 4)} km"
    spill = f"a spill {key.words} in {counted(inputs['years'], 'year')}"
    if not (line["count"] or line["own_count"] > 0):
        upper = chance(max(line["probability_upper"], network["upper"]))
        yield (
            f"For a line like yours, the chance of {spill} cannot be estimated, since the record has none. "
            f"For {length} of line, its upper {level} limit is {upper}."
        )
        return
    between = _range(line["probability_lower"], line["probability_upper"])
    yield (
        f"For a line like yours, the chance of {spill} is {chance(line['probability'])}. "
        f"Lines differ: for {level} of them it is {between}."
    )
    expected = f"On your {length} of line, the expected number of such spills is {amount(line['expected'])}."
    likely = f" The {level} prediction range is {line['lower']:,.0f} to {line['upper']:,.0f}."
    yield expected + (likely if line["upper"] else "")


def _range(lower: float, upper: float) -> str:
    low, high = chance(lower), chance(upper)
    return low if low == high else f"from {low} to {high}"


def _own_record(inputs: Inputs, line: Row) -> Iterator[str]:
    if pd.notna(line["own_count"]):
        whose = "Your operator's" if inputs["own_operator"] else "Your own"
        yield (
            f"{whose} record has {counted(round(line['own_count']), 'such spill')} in "
            f"{amount(line['own_km_years'])} km-years. It moves the chance from "
            f"{chance(line['typical_probability'])} to {chance(line['with_own_record'])}."
        )
    elif inputs["own_count"] is not None:
        own = Size(inputs["own_threshold"], inputs["unit"])
        yield f"Your own record is of spills {own.words}. It moves only that row of the table."


def _attributes(line: Row, factors: pd.DataFrame) -> Iterator[str]:
    used, unused = (factors[factors["applied"] == word] for word in ("applied", "not applied"))
    row = _first(used)
    sentence = (
        f"For your {row['attribute']} ({row['class']}), the rate is multiplied by {row['multiplier']:.2f}. "
        f"That moves the chance from {chance(line['with_own_record'])} to {chance(line['probability'])}."
    )
    if len(unused):
        other = _first(unused)
        sentence += (
            f" The factor for your {other['attribute']} is {other['multiplier']:.2f}. Only the higher one is "
            "applied, because no mileage is split by both."
        )
    yield sentence


def _network(inputs: Inputs, row: Row) -> str:
    level = percent(inputs["level"])
    if not row["count"]:
        return f"At the network's average rate, the record has none; {_bound(row['upper'], level)}."
    return (
        f"At the network's average rate, the chance is {chance(row['probability'])}. Its {level} confidence "
        f"interval, {_range(row['lower'], row['upper'])}, is for that average and not for one line."
    )


def _parts(parts: pd.DataFrame) -> Iterator[str]:
    places, kinds = (parts[parts["split"] == split].set_index("part") for split in breakdowns.SPLITS)
    sentences = []
    if breakdowns.LINE in places.index and len(places) > 1:
        alone = chance(places["probability"][breakdowns.LINE])
        sentences.append(
            f"That average counts stations and tank farms too: for the line alone it is {alone}."
        )
    known = kinds.drop(index=breakdowns.NOT_GIVEN, errors="ignore").head(_MOST_NUMBERS)
    if len(known) > 1 and known["probability"].notna().all():
        chances = ", ".join(f"{chance(value)} for {name}" for name, value in known["probability"].items())
        sentences.append(f"It mixes commodities: it is {chances}.")
    elif len(known) > 1:
        counts = ", ".join(f"{count:,} of {name}" for name, count in known["count"].items())
        sentences.append(f"It mixes commodities: the spills include {counts}.")
    if sentences:
        yield " ".join(sentences)


def _alternatives(cases: pd.DataFrame) -> Iterator[str]:
    cases = cases[cases["case"] != BASE_CASE]
    column = "line_probability" if "line_probability" in cases else "probability"
    sentences = []
    for name, probability, seen in cases[["case", column, "count"]].to_numpy()[:_MOST_CASES]:
        found = f"is {chance(probability)}" if seen else "cannot be estimated: the record has no such spill"
        sentences.append(
            f'With "{name}", your line\'s chance {"cannot be judged" if name in unjudged_cases() else found}.'
        )
    if sentences:
        yield " ".join(sentences) + (
            " The other cases are on Comparison." if len(cases) > _MOST_CASES else ""
        )


def _basis(inputs: Inputs, history: History, key: Size) -> str:
    count, km_years = history.observed(key)
    basis = f"This rests on {counted(count, 'such spill')} in {amount(km_years)} km-years."
    if isinstance(history, Listed):
        record = history.record
        terms = [record.filters] if record.filters else []
        terms.append(f"intentional releases {'added' if inputs['intentional'] else 'left out'}")
        terms += ["pre-2002 reporting rule"] if inputs["pre_2002_rule"] else []
        basis += f" They are counted {span(record.first_year, record.last_year)} ({'; '.join(terms)})."
    if inputs["factor"] != 1:
        basis += f" By your judgement, the line spills {inputs['factor']:g} times as often as that pipe."
    return basis


def _spread(line: Row) -> str:
    if line["is_fitted"]:
        return "The range between lines is that between the operators in this record."
    return (
        "This record cannot show how lines differ, so the range between them is the one measured between US "
        f"operators {span(us_spread.FIRST_YEAR, us_spread.LAST_YEAR)}."
    )


def _backtest(inputs: Inputs, results: Mapping[str, pd.DataFrame]) -> Iterator[str]:
    if "operator_backtest" in results:
        # The smallest size has the most spills, so it is the hardest test.
        table = results["operator_backtest"]
        table = table[table["threshold"] == table["threshold"].min()]
        has_record = inputs["own_operator"] is not None or inputs["own_count"] is not None
        held, network = (
            (table[f"{name}_held"] == "yes").sum() for name in ("own" if has_record else "unseen", "network")
        )
        yield (
            "The back-test predicts each large operator's later spills of "
            f"{in_prose(table['size'].iloc[0])}, {'with' if has_record else 'without'} its own record. The "
            f"{percent(inputs['level'])} ranges held {held} of {len(table)} operators. The network's range "
            f"held {network}."
        )
    elif "backtest" in results:
        held = (results["backtest"]["held"] == "yes").sum()
        yield (
            f"Predicting the network's count in each past year, the {percent(inputs['backtest_level'])} "
            f"ranges held {held} of {len(results['backtest'])}. That tests the average, not one line."
        )


def _note_unseen_sizes(forecast: pd.DataFrame, level: str) -> None:
    unseen = forecast[forecast["count"] == 0]
    if len(unseen):
        notes.note(
            f"The record has no spill of {in_prose(unseen['size'].iloc[0])}. "
            f"A chance shown as 0 is not known to be zero: {_bound(unseen['upper'].iloc[0], level)}."
        )


def _bound(upper: float, level: str) -> str:
    """Wald's limits have no width at a count of 0."""
    return (
        f"its upper {level} limit is {chance(upper)}" if upper else "use the exact method for its upper limit"
    )
