"""The numbers by which spreadsheets store dates."""

import datetime

DAYS_TO_1904 = 1462
FIRST_OF_MARCH_1900 = 61
"""Spreadsheets disagree on the days before it, since Excel counts a 29 February 1900."""

_EPOCH = datetime.date(1899, 12, 30)


def to_serial(day: datetime.date, date1904: bool = False) -> int:
    return day.toordinal() - _EPOCH.toordinal() - date1904 * DAYS_TO_1904


def day_of(serial: int, date1904: bool) -> datetime.date:
    return _EPOCH + datetime.timedelta(serial + date1904 * DAYS_TO_1904)
