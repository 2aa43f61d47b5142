"""Readers of agency files: of the US pipeline regulator, PHMSA, and of the Canada Energy Regulator."""

from spillrisk import hookimpl
from spillrisk.hookspecs import Source
from spillrisk_plugins.sources import (
    annual_reports,
    before_2002,
    canada,
    from_2002,
    from_2010,
    mileage,
    unread_forms,
)


@hookimpl
def spillrisk_sources() -> list[Source]:
    modules = (before_2002, from_2002, from_2010, mileage, annual_reports, canada, unread_forms)
    return [source for module in modules for source in module.SOURCES]
