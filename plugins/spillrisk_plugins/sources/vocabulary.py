"""The agency's words, on all its forms, mapped to the one set of the incident table.

In each vocabulary the first value whose pattern is found in the text wins.
"""

from spillrisk.tables.values.vocabulary import STATES

Vocabulary = dict[str, str]

COMMODITIES: Vocabulary = {
    "refined product": r"NON-HVL|GASOLINE, DIESEL",
    "CO2": r"^CO2|CARBON DIOXIDE",
    "HVL": r"^HVL|AMMONIA|BUTANE|PROPANE|ETHANE|ETHYLENE|PROPYLENE|NATURAL GAS LIQ|^L\W*P\W*G|^NGL",
    "biofuel": r"BIOFUEL|ETHANOL",
    "crude oil": r"CRUDE|CONDENSATE",
    "natural gas": r"^NATURAL GAS$",
}
ANNUAL_COMMODITIES: Vocabulary = COMMODITIES | {"refined product": r"NON-HVL|REFINED"}
PRODUCTS_BY_NAME: Vocabulary = COMMODITIES | {
    "refined product": r"GASOLINE|DIESEL|FUEL|KEROSENE|TRANSMIX|#2 OIL|TOLUENE|XYLENE|BENZENE|NAPHTHA",
}
"""For the forms before 2002, which name the product itself."""

CAUSES: Vocabulary = {
    # "Not related to excavation" must not count as excavation, nor "not due to motorized vehicle" as one.
    "incorrect operation": r"INCORRECT OPERATION|NOT RELATED TO EXCAVATION AND",
    "previously damaged pipe": r"PREVIOUS",
    "vehicle": r"CAR, TRUCK",
    "third-party excavation": r"THIRD PARTY|DAMAGE BY OTHERS",
    "first- and second-party excavation": r"OPERATOR EXCAVATION|(FIRST|SECOND) PARTY|OR ITS CONTRACTOR",
    "unspecified excavation": r"^EXCAVATION|EQUIPMENT RUPTURING LINE",
    "external corrosion": r"EXTERNAL",
    "internal corrosion": r"INTERNAL",
    "unspecified corrosion": r"CORROSION",
    "earth movement": r"EARTH|LANDSLIDE|SUBSIDENCE",
    "natural force": r"NATURAL FORCE|HEAVY RAINS|HIGH WINDS|LIGHTNING|TEMPERATURE|WASHOUT|MUDSLIDE|FROST",
    "equipment failure": r"^EQUIPMENT( FAILURE)?$|MALFUNCTION|THREADS STRIPPED|SEAL/PUMP",
    "material failure": r"^MATERIAL|BODY OF PIPE|^COMPONENT|^JOINT|WELD$|(FAILED|DEFECTIVE) PIPE",
}
LEAKS: Vocabulary = {"puncture": r"PUNCTURE", "leak": r"^LEAK", "rupture": r"^RUPTURE"}
ITEMS: Vocabulary = {
    "pipe": r"^PIPE$|BODY OF PIPE|PIPE SEAM|LONGITUDINAL WELD",
    "weld": r"GIRTH|^WELD\b",
    "valve": r"^VALVE|CONTROL VALVE",
    "pump": r"^PUMP|^COMPRESSOR",
    "tank": r"^TANK",
}
FACILITIES: Vocabulary = {
    "line": r"PIPELINE|LINE PIPE",
    "platform": r"PLATFORM",
    "station": r"STATION|COMPRESSOR|METERING",
    "tank farm": r"TANK|^ABOVEGROUND STORAGE",
}
SETTINGS: Vocabulary = {
    "under water": r"(UNDER|BELOW) WATER",
    "below ground": r"(UNDER|BELOW) ?GROUND$|UNDER PAVEMENT|OPEN DITCH",
    "above ground": r"^ABOVE ?GROUND|^TANK|^PLATFORM",
}
GAS_SYSTEMS: Vocabulary = {"gas gathering": r"GATHERING", "gas transmission": r"TRANSMISSION|STORAGE"}
GAS_LINE_KINDS: Vocabulary = {
    "distribution system": r"DISTRIBUTION",
    "storage field": r"TRANSMISSION.*STORAGE",
    "transmission system": r"^TRANSMISSION",
}


def state_code(name: str) -> str:
    """Return the two-letter code, or OCS for any part of the outer continental shelf."""
    code = STATES.get(name.lower(), name.upper())
    return "OCS" if code.startswith("OCS") or code == "GM" else code  # GM is the Gulf of Mexico.
