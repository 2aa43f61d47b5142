"""PHMSA's other incident forms. They share many headers with those that are read, but describe other pipe."""

from spillrisk.tables.detect.signatures import unread_form

SOURCES = (
    unread_form(
        "phmsa-gas-before-2002",
        "PHMSA gas incidents on the forms of 1984",
        ("RPTID", "IDATE", "INPRS", "PRTLK|PRTLK_TEXT"),
    ),
    unread_form(
        "phmsa-distribution-2004",
        "PHMSA gas distribution incidents, 2004 to 2009",
        ("RPTID", "IDATE", "TYSYS_TEXT", "ACSTREET"),
    ),
    unread_form(
        "phmsa-distribution-2010",
        "PHMSA gas distribution incidents, 2010 on",
        ("REPORT_NUMBER", "LOCAL_DATETIME", "LOCATION_STREET_ADDRESS"),
    ),
    unread_form(
        "phmsa-lng",
        "PHMSA incidents at LNG plants",
        ("REPORT_NUMBER", "LOCAL_DATETIME", "FACILITY_NAME", "FACILITY_STATE"),
    ),
)
