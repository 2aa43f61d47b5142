"""Numbers as they are written in a Summary's sentences."""

import math

SIGNIFICANT = 0.05
"""A p-value under this is called more than chance."""


def amount(value: float, digits: int = 3) -> str:
    """Write a size or count with a few significant digits.

    >>> amount(4537886.6), amount(0.69613), amount(3.07e-5)
    ('4,537,887', '0.696', '3.07e-05')
    """
    return f"{value:,.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def chance(probability: float) -> str:
    """Write a probability so that near certainty never reads as certainty, nor a small chance as none.

    >>> chance(0.5015), chance(0.99999), chance(2.4e-5)
    ('50.1%', 'more than 99.9%', '1 in 42,000')
    """
    if probability > 0.999:
        return "more than 99.9%"
    if 0 < probability < 1e-9:
        return "less than 1 in a billion"
    if 0 < probability < 0.001:
        odds = 1 / probability
        return f"1 in {round(odds, 1 - int(math.log10(odds))):,.0f}"
    return f"{probability * 100:.{3 if probability >= 0.1 else 2}g}%"


def percent(level: float) -> str:
    """Write a confidence level with all its digits, so that none reads as 100%."""
    return f"{level * 100:.12g}%"


def counted(number: float, noun: str) -> str:
    """Write a number with its noun.

    >>> counted(1, "spill"), counted(1200, "spill"), counted(2.5, "year")
    ('1 spill', '1,200 spills', '2.5 years')
    """
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"


def significance(p_value: float) -> str:
    return "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"


def span(first_year: int, last_year: int) -> str:
    return f"in {first_year}" if first_year == last_year else f"from {first_year} to {last_year}"
