"""What the words of a heading or a title say is measured."""

import re
import unicodedata

CATCH = (
    r"(tot|total)?(catch(es)?|landings?)\d*|landed|caught|discards?|yield|removals?|production|captur[ae]s?|debarquements?"
    r"|desembarques?|t[cl]best"
)
WEIGHT = r"weights?|wt|quantity|qty|volume"
MONEY = r"prices?|priceper\w+|values?|valeur|valor|revenues?|dollars?|usd|cad|aud|nzd|eur|euros?|gbp|sterling|gvp|[$£€]"
# These mean nothing when added up.
RATE = r"[cl]pue\d*|rates?|per|index\d*|indices|mean|avg|average|median|ratio|cv|se|sd|prices?|percent|share|%|temp\w*"
RATE += r"|ppp|latitude|longitude"
COUNT = r"effort|numbers?|num|n|count|trips?|licen[cs]es?|days|hours|tows|stations|samples"
GEAR = r"vessels?|boats?|traps|hooks"  # a count, unless they name whose catch it is
STOCK_SIZE = r"ssb|tb|biomass|spawning|abundance|recruit\w*|survey\d*"
QUOTA = r"tacc?|quotas?"


def words(text: str) -> list[str]:
    """In lower case with no accents: "TotalCatch_t" gives total, catch and t."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return re.findall(r"[^\W_]+|[$£€%]", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", plain).lower())


def mentions(text: str, *patterns: str) -> bool:
    """Whether a whole word of it matches one of the patterns."""
    return any(map(re.compile("|".join(patterns)).fullmatch, words(text)))


def is_rate(text: str) -> bool:
    """A slash makes a rate only after a unit, since it also parts two languages, as in Catch/Prises."""
    return mentions(text, RATE) or bool(
        re.search(r"(?i)(?<![a-z])(k?g|m?t|lbs?|tonnes?|n|no|catch) ?/ ?(?!prise)", text)
    )


def cannot_be_catch(text: str) -> bool:
    counts_gear = mentions(text, GEAR) and not mentions(text, CATCH)
    return is_rate(text) or mentions(text, MONEY, COUNT, STOCK_SIZE) or counts_gear
