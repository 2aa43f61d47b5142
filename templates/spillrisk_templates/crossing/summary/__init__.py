"""The crossing study's answer, in words."""

from spillrisk_templates.crossing.summary.chances import answer, labels
from spillrisk_templates.crossing.summary.outflow import outflow_answer
from spillrisk_templates.crossing.summary.remarks import recovery_remark, table_remarks

__all__ = ["answer", "labels", "outflow_answer", "recovery_remark", "table_remarks"]
