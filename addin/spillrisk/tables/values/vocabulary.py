"""Other people's words for the headers and the values of the incident and exposure tables."""


def _words(text: str) -> tuple[str, ...]:
    return tuple(" ".join(word.split()) for word in text.split(","))


def _synonyms(words: dict[str, str]) -> dict[str, str]:
    return {word: name for name, text in words.items() for word in _words(text)}


ID_HEADERS = _words("report number, report no, report id, incident number, incident no, incident id")
DATE_HEADERS = _words(
    """incident date, accident date, spill date, release date, event date, occurrence date, date time,
    date of incident, date of accident, date of spill, date of release"""
)
VOLUME_HEADERS = _words(
    """volume released, volume spilled, volume lost, spill volume, release volume, released volume,
    spilled volume, estimated volume, est volume, spill size, quantity, quantity released, quantity spilled,
    amount released, amount spilled, loss, barrels, barrels released, barrels spilled, barrels lost, gallons,
    gallons released, gallons spilled, gallons lost, litres, liters"""
)
LENGTH_HEADERS = _words("miles, total miles, pipeline miles, mileage, km, kilometres, kilometers")

COMMODITY_WORDS = _synonyms(
    {
        "crude oil": "crude, synthetic crude oil, crude bitumen, bitumen, condensate",
        "refined product": """refined, refined products, gasoline, petrol, diesel, diesel oil, diesel fuel,
            fuel oil, heating oil, jet fuel, kerosene""",
        "HVL": "hvls, propane, butane, butanes, ethane, lpg, liquid petroleum gas, ngl, natural gas liquid",
        "CO2": "carbon dioxide",
        "biofuel": "ethanol, biodiesel",
        "natural gas": "gas, fuel gas, gas production (raw), gas production (marketable)",
    }
)
CAUSE_WORDS = _synonyms(
    {
        "external corrosion": "corrosion external, ext corrosion",
        "internal corrosion": "corrosion internal, int corrosion",
        "unspecified corrosion": "corrosion, corrosion failure",
        "material failure": "material failure of pipe or weld, weld failure, material defect",
        "third-party excavation": "third party, third party damage, 3rd party, 3rd party damage",
        "unspecified excavation": "excavation, excavation damage",
        "earth movement": "ground movement, landslide, subsidence, earthquake",
        "natural force": "natural forces, natural force damage, flood, lightning",
        "equipment failure": "equipment",
        "incorrect operation": "operator error, human error, incorrect operations",
        "other": "unknown",
    }
)
SHORE_WORDS = {"onshore": "yes", "offshore": "no"}

_STATES = """AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,DE Delaware,
DC Washington DC,DC District of Columbia,FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,
IA Iowa,KS Kansas,KY Kentucky,LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,
MS Mississippi,MO Missouri,MT Montana,NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,
NY New York,NC North Carolina,ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,PR Puerto Rico,
RI Rhode Island,SC South Carolina,SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,VA Virginia,
WA Washington,WV West Virginia,WI Wisconsin,WY Wyoming"""
STATES = {word.lower(): entry[:2] for entry in _words(_STATES) for word in (entry[:2], entry[3:])}
"""The code of each US state, by its name and by the code itself in lower case."""
