"""The fluids whose discharge can be computed, and their properties from CoolProp."""

from typing import TYPE_CHECKING, NamedTuple

from spillrisk.errors import InputError, not_a_choice

if TYPE_CHECKING:
    from CoolProp.CoolProp import input_pairs

NATURAL_GAS, HYDROGEN, CO2 = FLUIDS = ("natural gas", "hydrogen", "CO2")
_COOLPROP_NAMES = {NATURAL_GAS: "Methane", HYDROGEN: "Hydrogen", CO2: "CarbonDioxide"}
_SYNONYMS = {"methane": NATURAL_GAS, "h2": HYDROGEN, "co₂": CO2, "carbon dioxide": CO2}


class State(NamedTuple):
    """In SI units, per kg."""

    density: float
    enthalpy: float
    entropy: float


def fluid_named(name: str) -> str:
    known = {fluid.lower(): fluid for fluid in FLUIDS} | _SYNONYMS
    if (fluid := known.get(" ".join(name.lower().split()))) is None:
        raise not_a_choice("fluid", name, FLUIDS)
    return fluid


class Fluid:
    """One pure fluid. Pressures are absolute, in Pa, and temperatures are in K."""

    def __init__(self, name: str) -> None:
        self.name = fluid_named(name)
        # This takes seconds. CoolProp's switch for a quick start makes it fail near the critical pressure,
        # which the flow from most CO2 lines passes through.
        from CoolProp import CoolProp

        self._library = CoolProp
        self._state = CoolProp.AbstractState("HEOS", _COOLPROP_NAMES[self.name])
        self.coldest: float = self._state.Ttriple()
        self.hottest: float = self._state.Tmax()
        self.highest_pressure: float = self._state.pmax()

    def boiling_pressure(self, temperature: float) -> float | None:
        """Return None above the critical temperature, where the fluid does not boil."""
        if temperature >= self._state.T_critical():
            return None
        self._update(self._library.QT_INPUTS, 0, temperature)
        return float(self._state.p())

    def at_temperature(self, pressure: float, temperature: float) -> State:
        return self._update(self._library.PT_INPUTS, pressure, temperature)

    def at_entropy(self, pressure: float, entropy: float) -> State:
        return self._update(self._library.PSmass_INPUTS, pressure, entropy)

    def _update(self, inputs: "input_pairs", first: float, second: float) -> State:
        try:
            self._state.update(inputs, first, second)
        except ValueError as error:
            raise NoSuchState(str(error)) from error
        # Below its triple point CoolProp can return a liquid, where the real fluid is a solid.
        if self._state.T() < self.coldest:
            raise NoSuchState("below the triple point")
        return State(self._state.rhomass(), self._state.hmass(), self._state.smass())


class NoSuchState(InputError):
    """CoolProp has no properties for this state."""
