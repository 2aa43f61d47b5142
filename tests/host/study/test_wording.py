import pytest

from spillrisk.study.wording import amount, chance, percent


@pytest.mark.parametrize(
    ("probability", "words"),
    [
        (0, "0%"),
        (1e-12, "less than 1 in a billion"),
        (9.9e-4, "1 in 1,000"),
        (0.0123, "1.2%"),
        (0.0999, "10%"),
        (0.999, "99.9%"),
        (1, "more than 99.9%"),
    ],
)
def test_chance(probability, words):
    assert chance(probability) == words


@pytest.mark.parametrize(
    ("value", "words"), [(0, "0"), (12.345, "12.3"), (99.96, "100"), (-1234.6, "-1,235")]
)
def test_amount(value, words):
    assert amount(value) == words


def test_percent_hides_binary_noise():
    assert percent(0.57) == "57%"
