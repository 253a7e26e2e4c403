"""The data behind scrl's published TAC of 2009, as a request and as the paper prints them."""

from hcrlab.bundled.conditioning.scrl import TABLE_1

ADVICE = "/api/v1/fisheries/scrl/advice"
ASKED = {"data": {"year": list(range(2003, 2008)), **TABLE_1}, "last_tac": 363}
PRINTED = "Table 1\nSeason;Area 1;Area 2;Area 3\n" + "".join(
    f"{year}/{year - 1999:02};{';'.join(map(str, row))}\n".replace(".", ",")
    for year, *row in zip(*ASKED["data"].values(), strict=True)
)
