"""Load the plugins, and look up what they offer by name."""

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from importlib.metadata import Distribution, EntryPoint, entry_points
from typing import Any, Generic, Protocol, TypeVar

import pluggy

from spillrisk import hookspecs
from spillrisk.errors import not_a_choice
from spillrisk.functions.signature import signature_of
from spillrisk.study.spec import Study

_BUILT_IN_STUDIES = "spillrisk_templates."
"""These plugins offer nothing but a study, so no other look-up waits for them."""


class Named(Protocol):
    @property
    def name(self) -> str: ...


Item = TypeVar("Item", bound=Named)


class Catalogue(Generic[Item]):
    """What all plugins returned for one hook. Names match in any case."""

    def __init__(
        self, kind: type[Item], plugins: "Registry", check: Callable[[Item], object] | None = None
    ) -> None:
        self._kind = kind
        self._plugins = plugins
        self._check = check
        self._items: dict[str, tuple[Item, str]] = {}

    def add(self, item: object, plugin: str) -> None:
        if not isinstance(item, self._kind):
            raise TypeError(f"it returned a {type(item).__name__} where a {self._kind.__name__} belongs")
        if taken := self._items.get(item.name.lower()):
            raise ValueError(f"the name {item.name!r} is taken by the plugin {taken[1]!r}")
        if self._check:
            self._check(item)
        self._items[item.name.lower()] = (item, plugin)

    def get(self, name: str, argument: str) -> Item:
        """Return the item, or raise an InputError that names `argument` and lists the choices."""
        if name not in self:
            raise not_a_choice(argument, name, self.names())
        return self._items[name.strip().lower()][0]

    def names(self, plugin: str | None = None) -> list[str]:
        return [item.name for item, owner in self._all() if plugin in (None, owner)]

    def __contains__(self, name: str) -> bool:
        while name.strip().lower() not in self._items:
            if not self._plugins.load_next(name, self._kind is Study):
                return False
        return True

    def __iter__(self) -> Iterator[Item]:
        return (item for item, _ in self._all())

    def _all(self) -> list[tuple[Item, str]]:
        self._plugins.load_waiting(self._kind is Study)
        return sorted(self._items.values(), key=lambda owned: self._plugins.place_of(owned[1]))


class Registry:
    """The `waiting` plugins load as far as a look-up needs, so a formula waits for no study.

    Whatever order they load in, they are listed in the order given.
    """

    def __init__(self, waiting: Iterable[EntryPoint] = ()) -> None:
        self._waiting = list(waiting)
        self._order = [entry.name for entry in self._waiting]
        self.rate_methods = Catalogue(hookspecs.RateMethod, self)
        self.size_models = Catalogue(hookspecs.SizeFamily, self)
        self.extension_methods = Catalogue(hookspecs.ExtensionMethod, self)
        self.ignition_models = Catalogue(hookspecs.IgnitionModel, self)
        self.risk_models = Catalogue(hookspecs.HarmModel, self)
        self.event_models = Catalogue(hookspecs.EventModel, self)
        self.functions = Catalogue(hookspecs.Function, self, signature_of)
        self.sources = Catalogue(hookspecs.Source, self)
        self.studies = Catalogue(Study, self)
        self._versions: dict[str, str] = {}
        self.problems: list[str] = []
        """Of the plugins loaded so far."""
        self._manager = pluggy.PluginManager("spillrisk")
        self._manager.add_hookspecs(hookspecs)

    @property
    def versions(self) -> dict[str, str]:
        """Each plugin's distribution and version."""
        known = {entry.name: _version_of(entry.dist) for entry in self._waiting} | self._versions
        return {name: known[name] for name in sorted(known, key=self.place_of)}

    def place_of(self, plugin: str) -> int:
        return self._order.index(plugin) if plugin in self._order else len(self._order)

    def catalogues(self) -> dict[str, Catalogue[Any]]:
        """Return the catalogues by the name of their hook, less its `spillrisk_` prefix."""
        return {name: value for name, value in vars(self).items() if isinstance(value, Catalogue)}

    def load_waiting(self, studies: bool = True) -> None:
        while entries := self._candidates(studies):
            self._waiting.remove(entries[0])
            self.load(entries[0])

    def load_next(self, wanted: str, studies: bool = True) -> bool:
        """Load the plugin likeliest to offer a name: its namesake, or else one that is imported already."""
        if not (entries := self._candidates(studies)):
            return False
        best = min(entries, key=lambda entry: (entry.name != wanted, entry.module not in sys.modules))
        self._waiting.remove(best)
        self.load(best)
        return True

    def _candidates(self, studies: bool) -> list[EntryPoint]:
        return [entry for entry in self._waiting if studies or not entry.module.startswith(_BUILT_IN_STUDIES)]

    def load(self, entry: EntryPoint) -> None:
        try:
            self._add(entry.load(), entry.name, _version_of(entry.dist))
        except (Exception, SystemExit) as error:  # One broken plugin must not stop the others.
            self._report(entry.name, f"it did not load ({type(error).__name__}: {error})")

    def has_plugin(self, plugin: object) -> bool:
        return self._manager.is_registered(plugin)

    def register(self, plugin: object, name: str, version: str = "") -> None:
        """Add a plugin that has no entry point, after those that have."""
        self.load_waiting()
        self._add(plugin, name, version)

    def _add(self, plugin: object, name: str, version: str) -> None:
        self._manager.register(plugin, name)
        self._versions[name] = version
        catalogues = {f"spillrisk_{key}": value for key, value in self.catalogues().items()}
        hooks = {hook.name: hook for hook in self._manager.get_hookcallers(plugin) or []}
        for attribute in dir(plugin):
            if attribute in catalogues and attribute not in hooks:
                self._report(name, f"{attribute} is not marked with @spillrisk.hookimpl")
        for hook_name, hook in hooks.items():
            if hook_name not in catalogues:
                self._report(name, str(not_a_choice("hook", hook_name, catalogues)).rstrip("."))
                continue
            for implementation in hook.get_hookimpls():
                if implementation.plugin is plugin:
                    self._collect(implementation, catalogues[hook_name], hook_name)

    def _collect(self, implementation: pluggy.HookImpl, catalogue: Catalogue[Any], hook: str) -> None:
        plugin = implementation.plugin_name
        try:
            returned: Any = implementation.function()
            items = list(returned)
        except Exception as error:
            self._report(plugin, f"{hook} failed ({type(error).__name__}: {error})")
            return
        for item in items:
            try:
                catalogue.add(item, plugin)
            except Exception as error:
                self._report(plugin, f"an item of {hook} was left out: {error}")

    def _report(self, plugin: str, problem: str) -> None:
        self.problems.append(f"Plugin {plugin!r}: {problem}.")


@cache
def _version_of(distribution: Distribution | None) -> str:
    """Cached, because a distribution parses its metadata again for every question."""
    return " ".join(map(distribution.metadata.__getitem__, ("Name", "Version"))) if distribution else ""


@cache
def registry() -> Registry:
    """Return the installed plugins, each loaded once."""
    entries = sorted(entry_points(group="spillrisk"), key=lambda entry: entry.value)
    others = [entry for entry in entries if not _version_of(entry.dist).startswith("spillrisk ")]
    # Built-ins go first, so that no other package can replace a method by reusing its name.
    found = Registry([entry for entry in entries if entry not in others] + others)
    if others:  # Their faults must be reported whether or not they are used.
        found.load_waiting()
    return found
