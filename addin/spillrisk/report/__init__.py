"""From the stored results of a workbook to a document or a map file."""

from typing import TYPE_CHECKING

from spillrisk._lazy import forward

if TYPE_CHECKING:
    from spillrisk.report.writing import write_report

__all__ = ["write_report"]

# Loaded on first use, so that an export does not wait for it.
__getattr__ = forward(__name__, write_report="spillrisk.report.writing")
