"""How far US operators' spill rates lie apart, for a record that cannot show that itself.

The figures are `fit_spread` of PHMSA's liquid accident reports and annual reports, 2004 to 2018, by operator,
for all commodities and facilities. validation/records/line_forecast.py computes them again.
"""

import numpy as np

from spillrisk_plugins.rates.spread import Spread

FIRST_YEAR, LAST_YEAR = 2004, 2018
FIGURES = {
    0: (1.06, 0.05, 0.66),
    1: (0.97, 0.07, 0.59),
    10: (0.94, 0.09, 0.39),
    100: (0.68, 0.19, 0.39),
    1000: (0.44, 0.65, 0.41),
}
"""By the least size in m3: the cv of the rates, the standard error of its logarithm, and the persistence."""


def us_spread(size_m3: float) -> Spread:
    """A size between two rows takes figures between theirs. A larger one takes the last row's."""
    places = np.log1p(list(FIGURES))
    cv, cv_error, persistence = (
        float(np.interp(np.log1p(size_m3), places, column)) for column in zip(*FIGURES.values(), strict=True)
    )
    return Spread.known(cv, cv_error, persistence, LAST_YEAR - FIRST_YEAR + 1)
