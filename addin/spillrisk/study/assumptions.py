"""Whose each input is: the user's, the example's, or a default."""

from collections.abc import Sequence
from typing import Literal

from spillrisk.errors import listing
from spillrisk.study.inputs import ACCEPTED, Inputs
from spillrisk.study.spec import Study

Origin = Literal["user", "example", "default", "blank"]


def changed_tables(study: Study, inputs: Inputs) -> frozenset[str]:
    """Return the tables that the user has filled, changed or emptied since the example."""
    example = inputs.example_tables()
    return frozenset(
        name
        for name in (table.name for table in study.tables)
        if (len(inputs.tables[name]) or len(example.get(name, ())))
        and name not in inputs.absent_tables
        and not inputs.is_example(name)
    )


def setting_origins(study: Study, inputs: Inputs) -> dict[str, Origin]:
    """A value that was typed over the same value cannot be told from it, unless `--set` gave it."""
    examples = [study.example(own).settings for own in {frozenset[str](), changed_tables(study, inputs)}]
    origins: dict[str, Origin] = {}
    for setting in study.settings:
        name, value = setting.name, inputs[setting.name]
        if value is None or value == ():
            origins[name] = "blank"
        elif name in inputs.given:
            origins[name] = "user"
        elif name in inputs.absent or value == setting.read(setting.default):
            origins[name] = "default"
        elif any(name in each and value == setting.read(each[name]) for each in examples):
            origins[name] = "example"
        else:
            origins[name] = "user"
    return origins


def table_origins(study: Study, inputs: Inputs) -> dict[str, Origin]:
    return {
        name: "blank" if inputs.tables[name].empty else "example" if inputs.is_example(name) else "user"
        for name in (table.name for table in study.input_tables)
        if name != ACCEPTED.name
    }


def unchanged_drivers(study: Study, inputs: Inputs, drivers: Sequence[str]) -> list[str]:
    """Return a sentence on the inputs that drive the answer, but are not the user's own."""
    if not drivers:
        return []
    tables, settings = table_origins(study, inputs), setting_origins(study, inputs)
    found = [(f"the {each.title} table", tables[each.name]) for each in study.tables if each.name in drivers]
    found += [
        (_in_sentence(each.label), settings[each.name]) for each in study.settings if each.name in drivers
    ]
    parts = [
        f"{start}: {listing(labels)}."
        for kind, start in (("example", "Still as in the example"), ("default", "Still at the default"))
        if (labels := [label for label, origin in found if origin == kind])
    ]
    return [" ".join(["Check these inputs, which drive the answer.", *parts])] if parts else []


def _in_sentence(label: str) -> str:
    return label[0].lower() + label[1:] if label[1:2].islower() else label
