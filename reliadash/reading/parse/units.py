"""The units in which lives and durations are written, in several languages."""

import re
import unicodedata

_SPELLINGS = {
    "seconds": "s sec secs second seconds seg segundo segundos seconde secondes sek sekunde sekunden",
    "minutes": "min mins mn minute minutes minuto minutos minuten minuti menit dakika dk мин минут 分 分钟 분",
    "hours": "h hr hrs hour hours hora horas heure heures std stunde stunden betriebsstunden ausfallstunden bh ore uur"
    " ч часов 小时",
    "days": "d day days dia dias j jour jours tag tage tagen",
    "weeks": "wk wks week weeks semana semanas semaine semaines woche wochen",
    "months": "mo mos month months mes meses mois monat monate monaten",
    "years": "y yr yrs year years ano anos an ans annee annees jahr jahre jahren",
    "kilohours": "kh khr khrs khours kilohours",
    "cycles": "cycle cycles ciclo ciclos zyklen lastwechsel schaltspiele",
    "kilocycles": "kcycles kilocycles",
    "megacycles": "mcycles megacycles",
    "km": "km kms kilometres kilometers kilometros quilometros kilometer kilometerstand kilometrage kilometraje",
    "miles": "mi mile miles millas milhas meilen mileage",
    "kilomiles": "kmiles kilomiles",
    "revolutions": "revs revolutions umdrehungen",
    "GPa": "gpa",
    "MPa": "mpa",
    "MWh": "mwh",
    "kWh": "kwh",
}
UNITS = tuple(_SPELLINGS)
_SHORT_WORDS = {
    "s",
    "d",
    "j",
    "y",
    "an",
    "mi",
    "mo",
    "tag",
    "std",
    "min",
    "mn",
    "ore",
    "dk",
}  # units only when last in a header
_THOUSANDS = re.compile(r"\b(thousands?|x ?1 ?000|1 ?000 ?s?|000 ?s|tausend|milliers|miles de|milhares)\b")


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation: "Date_EventStart" and "Date évent start" come out alike."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=^Is)(?=[A-Z])", " ", text[:200])
    text = text.casefold().replace("\N{LATIN SMALL LETTER DOTLESS I}", "i")
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", plain))


_UNIT_OF = {fold(spelling): unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def unit_named(word: str) -> str | None:
    return _UNIT_OF.get(fold(word))


def unit_in_header(header: str) -> str | None:
    folded = fold(header)
    words = re.sub(r"(?<=\d)(?=[a-z]{3})", " ", folded).split()
    bracketed = re.search(r" [(\[](\w+)\.?[)\]]", header)
    is_scaled = _THOUSANDS.search(folded) or re.search("million|hundred", folded)
    if bracketed and (named := unit_named(bracketed[1])) and not is_scaled:
        return named
    for position, word in reversed(list(enumerate(words))):
        if word in _UNIT_OF and (word not in _SHORT_WORDS or (0 < position == len(words) - 1) or words == ["min"]):
            unit = _UNIT_OF[word]
            if _THOUSANDS.search(folded):
                return _UNIT_OF.get(f"kilo{unit}", f"thousand {unit}")
            if multiple := re.search(r"\b(million|hundred)s?\b", folded):
                return _UNIT_OF.get(f"mega{unit}" if multiple[1] == "million" else "", f"{multiple[1]} {unit}")
            return unit
    return None
