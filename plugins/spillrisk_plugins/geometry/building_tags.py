"""The building type that each value of OpenStreetMap's `building` and `amenity` tags stands for.

The values are OpenStreetMap's, with a few everyday words added. Their grouping is model-labelled.
"""

UNOCCUPIED = "unoccupied"
NO_TYPE = {"", "yes", "true", "building", "multipolygon", "site", "way", "node", "relation"}
"""These say that it is a building, or how it is drawn, and nothing of its use."""
TYPE_HEADERS = (
    *(
        f"{what} {word}"
        for what in ("building", "bldg", "bld", "structure", "struct", "receptor", "property", "facility")
        for word in ("type", "use", "class", "function")
    ),
    *("prim occ", "occupancy type", "occupancy class", "occ cls", "use type", "use", "usage", "function"),
    *("class", "fclass", "subtype", "category", "land use", "landuse"),
)
"""The headers under which other files of buildings give the type. The most telling comes first."""

_TAGS = {
    "house": """
        detached semidetached_house semi_detached semi bungalow cabin farm farmhouse static_caravan houseboat
        stilt_house ger trullo annexe chalet cottage villa dwelling dwelling_house home mobile_home residence
        single_family terraced_house townhouse duplex houses presbytery single_family_dwelling
        manufactured_home""",
    "row of houses": "terrace residential",
    "block of flats": """
        apartments apartment flats dormitory barracks student_accommodation monastery multi_family
        multi_family_dwelling""",
    "hotel": "motel hostel guest_house temporary_lodging",
    "care home": "nursing_home retirement_home social_facility hospice",
    "prison": "jail",
    "school": """
        college university schools education educational academy primary_school elementary_school
        middle_school secondary_school high_school pre_k_12_schools colleges_universities""",
    "kindergarten": "childcare nursery daycare preschool",
    "office": """
        offices commercial government civic public townhall courthouse police fire_station clinic doctors
        library public_building research_institute embassy music_school language_school training""",
    "shop": """
        retail kiosk store bank pharmacy post_office dentist veterinary fuel car_wash car_rental
        vehicle_inspection driving_school bureau_de_change internet_cafe studio animal_shelter
        healthcare craft""",
    "supermarket": "mall shopping_centre department_store",
    "restaurant": "cafe bar pub fast_food food_court biergarten ice_cream",
    "factory": "industrial manufacture brewery workshop",
    "warehouse": "hangar depot post_depot",
    "station": "train_station transportation bus_station ferry_terminal terminal",
    "place of worship": """
        church chapel cathedral mosque synagogue temple religious kingdom_hall funeral_hall crematorium""",
    "meeting hall": """
        hall community_centre social_centre conference_centre events_venue exhibition_centre arts_centre
        theatre cinema nightclub casino museum music_venue assembly entertainment""",
    "sports hall": "sports_centre riding_hall pavilion gym dojo public_bath fitness_centre ice_rink",
    "playground": "pitch",
    "stadium": "grandstand",
    "market": "marketplace",
    "garage": "garages carport parking parking_entrance parking_space bicycle_parking motorcycle_parking",
    UNOCCUPIED: """
        no shed hut roof outbuilding allotment_house boathouse container barn farm_auxiliary cowshed stable
        sty livestock greenhouse glasshouse conservatory granary silo slurry_tank storage_tank digester
        service transformer_tower water_tower tower bunker bridge ruins demolished collapsed construction
        shrine wayside_shrine toilets shelter bench waste_basket waste_disposal recycling post_box telephone
        atm vending_machine parcel_locker charging_station bicycle_rental bicycle_repair_station car_sharing
        taxi drinking_water fountain water_point clock grit_bin hunting_stand grave_yard bbq public_bookcase
        compressed_air letter_box loading_dock information artwork picnic_table""",
}
TYPE_OF_TAG = {tag: kind for kind, tags in _TAGS.items() for tag in tags.split()}
BUSY_PLACE = (
    r"\b(?:school|college|university|academy|kindergarten|nursery|hospital|(?:care|nursing) home|prison"
    r"|hotel|stadium|church|mosque|apartments|flats|playground)\b"
    r"(?! (?:road|rd|street|st|lane|ln|avenue|ave|drive|dr|way|close|farm|cottage|house|view|hill)\b)"
)
"""A pattern for the name of a place that holds many people, but not of a street that is called after one."""
