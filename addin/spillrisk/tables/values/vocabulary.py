"""Other people's words for the headers and the values of the incident and exposure tables."""


def _words(text: str) -> tuple[str, ...]:
    return tuple(" ".join(word.split()) for word in text.split(","))


def _synonyms(words: dict[str, str]) -> dict[str, str]:
    return {word: name for name, text in words.items() for word in _words(text)}


LINKS = _words("of, the, by, and, or, at, to, for, in")
SPELLINGS = _synonyms(
    {
        "pipe line": "pipeline",
        "third": "3rd",
        "sulphur": "sulfur",
        "natural": "nat",
        "external": "ext",
        "internal": "int",
        "equipment": "equip",
    }
)

NEUTRAL_IN_HEADERS = _words(
    """estimated, est, approximate, approx, total, gross, all, unintentional, unintended, actual, local, time,
    category, primary, main"""
)
SAME_IN_HEADERS = _synonyms(
    {
        "incident": "accident, event, occurrence, occurence, occurance, occurred, occured",
        "spill": """spilled, spilt, spillage, release, released, loss, lost, leak, leaked, discharge,
            discharged""",
        "volume": "vol, quantity, qty, amount, amt",
        "id": "number, no, nbr, num, nr",
        "report": "reported, reporting",
        "recovered": "recovery, recov",
        "date": "dt, datetime",
        "installed": "install, installation, built, constructed, construction",
        "year": "yr",
        "diameter": "dia, diam",
    }
)

SUBSTANCES_IN_HEADERS = _words("oil, crude, condensate, product, water, saltwater, brine, gas")
UNIT_WORDS = _words("unit, units, uom, measure")
BESIDE_UNIT_WORDS = _words(
    """of, measurement, volume, vol, quantity, qty, amount, substance, material, product, spill, release,
    released"""
)

ID_HEADERS = _words("report number, report no, report id, incident number, incident no, incident id")
ID_HINTS = _words("spill number")
DATE_HEADERS = _words(
    """incident date, accident date, spill date, release date, event date, occurrence date, date time,
    date of incident, date of accident, date of spill, date of release"""
)
DATE_HINTS = _words(
    """spill incident date, failure date, incident start date, spill start date, date discovered,
    discovery date, date detected, date found, reported date, incident reported date, spill reported date,
    date notified, notification date, date received, date report received"""
)
VOLUME_HEADERS = _words(
    """volume released, volume spilled, volume lost, spill volume, release volume, released volume,
    spilled volume, estimated volume, est volume, spill size, quantity, quantity released, quantity spilled,
    amount released, amount spilled, loss, barrels, barrels released, barrels spilled, barrels lost, gallons,
    gallons released, gallons spilled, gallons lost, litres, liters"""
)
VOLUME_HINTS = _words(
    """liquid volume spilled, oil volume spilled, product volume spilled, liquid spilled, oil spilled,
    product spilled, liquid volume, oil volume, reported volume"""
)
RECOVERED_HINTS = _words("volume recovered, liquid recovered, oil recovered, product recovered")
COMMODITY_HINTS = tuple(
    f"{name} {kind}"
    for name in _words("commodity, substance, product, liquid, fluid, material, contaminant, oil")
    for kind in _words("type, released, released type, name")
) + _words("material, contaminant, fluid")
VAGUE_IN_HEADERS = _words("material")
"""Under such a header a known word must stand: "Material" may be the pipe's steel."""
CAUSE_HINTS = _words(
    "spill cause, incident cause, failure cause, cause type, general cause, root cause, contributing factor"
)
LENGTH_HEADERS = _words("miles, total miles, pipeline miles, mileage, km, kilometres, kilometers")
LENGTH_HINTS = _words("pipeline length, pipe length, network length, miles of pipe, pipeline mileage")

NEUTRAL_IN_WORDS = _words("sweet, sour, light, medium, heavy, onshore, offshore, related, main")

# The long phrases are those of PHMSA's forms, less their commas.
COMMODITY_WORDS = _synonyms(
    {
        "crude oil": """crude, synthetic crude oil, synthetic crude, crude bitumen, bitumen, condensate,
            diluted bitumen, gas condensate, natural gas condensate, gas well liquid""",
        "refined product": """refined, refined products, gasoline, petrol, diesel, diesel oil, diesel fuel,
            fuel oil, heating oil, jet fuel, kerosene, gas oil, aviation fuel, turbine fuel, naphtha,
            transmix, #2 fuel oil, #4 fuel oil, #6 fuel oil, products,
            unleaded gasoline, petroleum product, refined petroleum product, non-hvl,
            refined and/or petroleum product (non-hvl), refined and/or petroleum product (non-hvl) liquid,
            refined and/or petroleum product (non-hvl) which is a liquid at ambient conditions,
            gasoline diesel fuel oil or other petroleum product which is a liquid at ambient conditions""",
        "HVL": """hvls, propane, butane, butanes, ethane, lpg, liquid petroleum gas, ngl, natural gas liquid,
            liquefied petroleum gas, highly volatile liquid, ethylene, propylene, anhydrous ammonia, hvp,
            mixed hvp hydrocarbons, hvl or other flammable or toxic fluid,
            hvl or other flammable or toxic fluid gas,
            hvl or other flammable or toxic fluid which is a gas at ambient conditions""",
        "CO2": """carbon dioxide, co2 (carbon dioxide), co2 or other,
            co2 or other non-flammable non-toxic fluid which is a gas at ambient conditions""",
        "biofuel": """ethanol, biodiesel, fuel grade ethanol, biofuel / alternative fuel,
            biofuel / alternative fuel (including ethanol blends)""",
        "natural gas": """gas, fuel gas, gas production (raw), gas production (marketable), methane, raw gas,
            sales gas, wet gas, dry gas, produced gas, natural gas flared, natural gas vented""",
    }
)
OTHER_LIQUIDS = _synonyms(
    {
        "other": """water, produced water, salt water, salt/produced water, fresh water, process water,
            contaminated water, brine, amine, glycol, methanol, drilling fluid, drilling mud, lube oil,
            lubricants, hydraulic oil, hydraulic fluid, waste oil"""
    }
)
GAS_WORDS = _words("gas, gases, air, nitrogen, hydrogen, helium, h2s, steam")
NOT_GAS_WORDS = _words(
    "oil, crude, liquid, liquids, liquefied, condensate, water, emulsion, peroxide, fertilizer"
)
"""A commodity that is not known is still a gas if it has a word of the first list, and none of this one."""
CAUSE_WORDS = _synonyms(
    {
        "external corrosion": "corrosion external, ext corrosion, external corrosion failure",
        "internal corrosion": "corrosion internal, int corrosion, internal corrosion failure",
        "unspecified corrosion": "corrosion, corrosion failure, rust",
        "material failure": """material failure of pipe or weld, weld failure, material defect,
            material and/or weld failures, material/weld/equip failure, body of pipe, butt weld, fillet weld,
            pipe seam weld, construction defect, manufacturing defect, defective pipe, defective weld,
            environmental cracking-related, construction- installation- or fabrication-related,
            design- construction- installation- or fabrication-related, original manufacturing-related""",
        "third-party excavation": """third party, third party damage, 3rd party, 3rd party damage,
            third party excavation damage""",
        "first- and second-party excavation": """operator excavation damage,
            excavation damage by operator's contractor""",
        "unspecified excavation": "excavation, excavation damage",
        "previously damaged pipe": """rupture of previously damaged pipe,
            previous damage due to excavation activity,
            previous mechanical damage not related to excavation""",
        "vehicle": """car truck or other vehicle not related to excavation activity,
            damage by car truck or other motorized vehicle/equipment not engaged in excavation""",
        "earth movement": """ground movement, landslide, subsidence, earthquake,
            earth movement not due to heavy rains/floods""",
        "natural force": """natural forces, act of god, freeze,
            natural force damage, flood, lightning, heavy rains/floods,
            high winds, temperature, other natural force damage, snow/ice impact or accumulation""",
        "equipment failure": """equipment, other equipment failure, mechanical failure,
            malfunction of control/relief equipment, ruptured or leaking seal/pump packing,
            threads stripped broken pipe coupling, pump or pump-related equipment,
            compressor or compressor-related equipment, defective or loose tubing or fitting,
            threaded connection/coupling failure, non-threaded connection failure,
            failure of equipment body""",
        "incorrect operation": """operator error, human error, incorrect operations,
            other incorrect operation,
            equipment not installed properly, wrong equipment specified or installed,
            pipeline or equipment overpressured, valve left or placed in wrong position,
            tank vessel or sump/separator allowed or caused to overfill or overflow,
            damage by operator or operator's contractor not related to excavation and not due to motorized
            vehicle/equipment damage""",
        "other": """unknown, all other causes, other incident cause, other accident cause, miscellaneous,
            other outside force damage, intentional damage, vandalism, sabotage, theft,
            fire/explosion as primary cause, electrical arcing from other equipment or facility,
            nearby industrial man-made or other fire/explosion as primary cause of incident, damage by boats,
            routine or normal fishing or other maritime activity not engaged in excavation""",
    }
)
MODE_WORDS = _synonyms(
    {
        "leak": "pinhole, pinhole leak, seep",
        "puncture": "mechanical puncture",
        "rupture": "full bore rupture, burst",
        "other": "overfill or overflow",
    }
)
ITEM_WORDS = _synonyms(
    {
        "pipe": "body of pipe, pipe seam, line pipe",
        "weld": "girth weld, weld including heat-affected zone, weld/fusion",
        "valve": "control valve, regulator/control valve",
        "pump": "compressor",
        "tank": "tank/vessel",
        "other": """flange, flange assembly, fitting, bolted fitting, welded fitting, stopple fitting, tubing,
            auxiliary piping, drain lines, relief line, instrumentation, meter, meter/prover, scraper trap,
            scraper/pig trap, sump, sump/separator, repair sleeve, repair sleeve or clamp, hot tap equipment,
            component, joint""",
    }
)
FACILITY_WORDS = _synonyms(
    {
        "line": """pipeline, line pipe, pipe, trunk line, transmission line, transmission pipeline,
            pipeline including valve sites, pipeline including riser and riser bend,
            pipeline including platform""",
        "station": """pump station, pumping station, compressor station, compressor, meter station,
            metering station, regulator/metering, compressor station equipment and piping,
            pump/meter station equipment and piping, regulator/metering station equipment and piping,
            pump/meter station; terminal/tank farm piping and equipment including sumps""",
        "tank farm": """tank, tank battery, storage tank, terminal, terminal/tank farm equipment and piping,
            above ground storage tank, breakout tank, breakout tank or storage vessel, aboveground storage""",
        "platform": """platform/deepwater port,
            platform/deepwater port including platform-mounted equipment and piping""",
        "other": """well, wellhead, belowground storage, cavern or other below ground storage facility,
            equipment and piping associated with belowground storage""",
    }
)
SETTING_WORDS = _synonyms(
    {
        "above ground": "tank including attached appurtenances",
        "below ground": "underground, buried, under pavement, open ditch",
        "under water": "below water, subsea, submerged",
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
