"""The whole plugin contract.

A plugin is a module named in the `spillrisk` entry-point group. It marks functions with
`@spillrisk.hookimpl` and gives them the names of the hooks below. Each hook is called once, with no
arguments, when the plugins load, and returns a list. Every item has a `name`, by which users choose it;
a name that is already taken is reported and the item is left out.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from pluggy import HookspecMarker

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from spillrisk.arrays import Array
    from spillrisk.study.spec import Study
    from spillrisk.tables.raw import RawTable

hookspec = HookspecMarker("spillrisk")


@dataclass(frozen=True)
class RateMethod:
    """A confidence interval for the mean of a Poisson count."""

    name: str
    description: str
    limits: Callable[[Array, float], tuple[Array, Array]]
    """(counts, probability in each tail) -> lower and upper limits of the mean count."""
    probability_limits: Callable[[Array, Array, float], tuple[Array, Array]] | None = None
    """(probability, its standard error, tail) -> limits of a forecast probability, for a method that
    does not simply carry `limits` through 1 - exp(-m)."""


@dataclass(frozen=True)
class SizeFamily:
    """A family of size distributions with a scale and at most one shape, which is positive.

    It is described through z = ln(size / scale), so that no fit depends on the unit. Two functions are
    enough for every kind of fit, limits and totals. They take arrays that broadcast, and z may be infinite.
    A family with no shape is given a shape of 1.

    >>> import numpy as np
    >>> log_logistic = SizeFamily(
    ...     "loglogistic",
    ...     "P(size > x) = 1 / (1 + (x / scale)^shape).",
    ...     parameters=("shape", "scale"),
    ...     log_pdf=lambda z, shape: np.log(shape) + shape * z - 2 * np.logaddexp(0, shape * z),
    ...     log_sf=lambda z, shape: -np.logaddexp(0, shape * z),
    ... )
    """

    name: str
    description: str
    parameters: tuple[str, ...]
    """In the order of the model's text. One is "scale", or "mu" for ln(scale); any other is the shape."""
    log_pdf: Callable[[Array, Array], Array]
    """(z, shape) -> the logarithm of the density of z."""
    log_sf: Callable[[Array, Array], Array]
    """(z, shape) -> the logarithm of the probability of exceeding z."""
    shape_range: tuple[float, float] = (0.02, 1e6)
    """A fit that reaches either end has run off to the edge of its parameters, and is refused."""
    starts_at_scale: bool = False
    """No size is under the scale, so a fit takes the threshold for it, or else the smallest size."""
    inverse_log_sf: Callable[[Array, Array], Array] | None = None
    """A short cut: (log_sf, shape) -> z."""
    solve: Callable[[Array, float], tuple[Array, Array]] | None = None
    """A short cut: (ln sizes with one sample a row, ln threshold or -inf) -> each row's ln(scale) and shape
    of greatest likelihood."""

    def __post_init__(self) -> None:
        names = set(self.parameters)
        if len(names & {"scale", "mu"}) != 1 or len(self.parameters) > 2 or names & {"shift", "threshold"}:
            raise ValueError(f"{self.name}: parameters must be 'scale' or 'mu', and at most one shape")
        if not all(name.isidentifier() and name.islower() for name in names):
            raise ValueError(f"{self.name}: each parameter's name must be one word in lower case")


@dataclass(frozen=True)
class ExtensionMethod:
    """A way to carry a rate to a region where only some of the causes apply."""

    name: str
    description: str
    extend: Callable[[Array, Array, Array, Array, Array, float], tuple[Array, Array, Array]]
    """(count, exposure, count_above, applicable_above, share_above, level) -> rate, lower, upper.
    The arrays are checked and of one length."""


@dataclass(frozen=True)
class IgnitionModel:
    """The probability that a rupture ignites. Pressure is in MPa and diameter in mm."""

    name: str
    description: str
    probability: Callable[[Array, Array], Array]
    """(pressure, diameter) -> probability."""
    quantile: Callable[[Array, Array, Array | float], Array] | None = None
    """(pressure, diameter, q) -> the q-quantile of the uncertain probability, if the model has one."""
    pressure_range_mpa: tuple[float, float] | None = None
    diameter_range_mm: tuple[float, float] | None = None
    """The ranges that the model was fitted on. Use outside them gets a warning."""


@dataclass(frozen=True)
class HarmModel:
    """Harm to a person as a function of distance from an ignited rupture."""

    name: str
    description: str
    harm: Callable[[Array, float, float, bool], tuple[Array, Array]]
    """(distances in m, pressure in MPa, diameter in mm, indoors) -> probabilities of death, and of
    death or injury."""
    reach_m: Callable[[float, float], float]
    """(pressure, diameter) -> the distance beyond which nobody is harmed."""


@dataclass(frozen=True)
class Effect:
    """Harm to a person as a function of distance from an event, the same in every direction."""

    harm: Callable[[Array, bool], tuple[Array, Array]]
    """(distances in m, indoors) -> probabilities of death, and of death or injury, one a distance."""
    reach_m: float
    """The distance beyond which nobody is harmed."""


@dataclass(frozen=True)
class Event:
    """Something that can happen anywhere along a pipe, such as a jet fire or a toxic release."""

    name: str
    frequency: float
    """Per km-year. It is not multiplied by the chance of ignition."""
    effect: Effect
    per_rupture: bool = False
    """The frequency is per rupture instead: it is multiplied by the study's rupture rate and its limits."""
    limits: tuple[float, float] | None = None
    """The lower and upper confidence limits of the frequency."""


@dataclass(frozen=True)
class Pipe:
    """One stretch of a line."""

    fluid: str
    pressure_mpa: float
    diameter_mm: float
    ignition: float
    """The probability that a rupture ignites."""


@dataclass(frozen=True)
class EventModel:
    """Events that add to the risk of a line."""

    name: str
    description: str
    events: Callable[[Pipe], Sequence[Event]]
    """Called for each stretch. Events with the same name on different stretches are one event."""


@dataclass(frozen=True)
class Function:
    """A worksheet function, which is also a command-line call and a Python call."""

    name: str
    compute: Callable[..., object]
    """A typed function that returns a dataclass of columns, a dict of columns or a DataFrame.
    Its docstring, with an `Args:` section, is the help text. Annotate arguments with float, int, str,
    bool or the types of `spillrisk.plugin`, each with or without `| None`."""
    example: Mapping[str, Any] = field(default_factory=dict)
    """Arguments that work, for the tour and the reference: scalars, lists, and dicts of lists for tables."""


@dataclass(frozen=True)
class Source:
    """A reader of one agency's file layout."""

    name: str
    description: str
    table: Literal["incidents", "exposure"]
    signature: tuple[str, ...]
    """Headers that together identify the layout. "A|B" means either, and "A*" any header that starts with
    A. Spaces do not count. The first is a column that every data row fills."""
    columns: tuple[str, ...]
    """The other headers that `convert` reads. Nothing else is taken from the file."""
    convert: Callable[[RawTable], Mapping[str, np.ndarray[Any, Any]] | pd.DataFrame]
    """Returns columns of the table in `tables.schema`; those that it leaves out are empty. A source that
    makes several rows of one also returns `row`: each row's number, from `RawTable.rows`.
    The columns are checked like a file's: "Crude" becomes crude oil, `volume_bbl` is converted, and a column
    that fits no field is reported."""
    same_pipe: str = ""
    """For exposure: sources that share this name describe the same pipe, each split another way. Together
    they give each length once. For a year that several cover, the one declared first gives the total."""
    open_fields: tuple[str, ...] = ()
    """Fields for which the user's `--column` holds. `convert` finds the header with `RawTable.chosen`."""
    has_revisions: bool = True
    """Whether rows of one file that share a number are versions of one report, of which the last counts."""


@hookspec
def spillrisk_rate_methods() -> Sequence[RateMethod]:
    """Return interval methods, chosen by the `method` of SR_RATE and SR_FORECAST."""
    raise NotImplementedError


@hookspec
def spillrisk_size_models() -> Sequence[SizeFamily]:
    """Return size distributions, chosen by `family` and by the first word of a model's text."""
    raise NotImplementedError


@hookspec
def spillrisk_extension_methods() -> Sequence[ExtensionMethod]:
    """Return extension methods, chosen by the `method` of SR_EXTEND."""
    raise NotImplementedError


@hookspec
def spillrisk_ignition_models() -> Sequence[IgnitionModel]:
    """Return ignition models, chosen by the `model` of SR_IGNITION."""
    raise NotImplementedError


@hookspec
def spillrisk_risk_models() -> Sequence[HarmModel]:
    """Return harm models, chosen by the `harm` of the risk functions."""
    raise NotImplementedError


@hookspec
def spillrisk_event_models() -> Sequence[EventModel]:
    """Return event models, chosen by the `event_model` of the gas study. Their events add to its risk."""
    raise NotImplementedError


@hookspec
def spillrisk_functions() -> Sequence[Function]:
    """Return worksheet functions. Names that Excel or VBA would reject are refused."""
    raise NotImplementedError


@hookspec
def spillrisk_sources() -> Sequence[Source]:
    """Return readers of agency files. The one whose signature a file's header holds is used."""
    raise NotImplementedError


@hookspec
def spillrisk_studies() -> Sequence[Study]:
    """Return study templates, chosen by `spillrisk new NAME`."""
    raise NotImplementedError
