"""The columns that the offshore study's results share."""

from spillrisk.study.results import AMOUNT, COUNT, PROBABILITY, SMALL_NUMBER, TEXT, Column

FACILITY = Column("facility", "Facility", TEXT, 10)
YEARS = Column("years", "Years", TEXT, 11)
METHOD = Column("method", "Method", TEXT, 19)
THRESHOLD = Column("threshold", "Spills of at least ({unit})", "[>=1000]#,##0;General", 11)
SPILLS = Column("spills", "Spills", COUNT, 8)
EXPOSURE = (Column("exposure", "Exposure", COUNT, 10), Column("exposure_unit", "Unit", TEXT, 15))
RATE_LIMITS = (
    Column("rate", "Rate", AMOUNT, 9),
    Column("lower", "Lower limit", AMOUNT, 9),
    Column("upper", "Upper limit", AMOUNT, 9),
)
PER = Column("per", "Rates are per", TEXT, 20)
EXPECTED = (
    Column("expected", "Expected spills", SMALL_NUMBER, 10),
    Column("lower", "Lower {confidence} limit", SMALL_NUMBER, 10),
    Column("upper", "Upper {confidence} limit", SMALL_NUMBER, 10),
    Column("probability", "Chance of one or more", PROBABILITY, 10),
)
