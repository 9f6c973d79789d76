"""What the words in cells mean, in English, Spanish, Portuguese, French and German, and as SAP PM and Maximo codes."""

import re
from collections.abc import Sequence

from reliadash.fleet.log import Work
from reliadash.names import label_key
from reliadash.reading.choices import Status
from reliadash.reading.parse.units import fold
from reliadash.reading.roles.headers import strength

_STATUSES: dict[Status, str] = {
    "failed": r"f|fail|fails|failed|failure|fault|faulted|faulty|broken?|breakdown|dead|died|death|defect"
    r"|defective|event|exact|exact failure|uncensored|not censored|observed|fall[oa]|fallad[oa]|averia|averiad[oa]"
    r"|rot[oa]|falha|falhou|falhad[oa]|avaria|avariad[oa]|quebrad[oa]|(en )?panne|defaillance|defaillante?"
    r"|defectueux|cassee?|hs|ausfall|ausgefallen|defekt|fehler|kaputt",
    "suspended": r"s|c|r|rc|susp|suspend|suspended|suspension|cens|censor|censored|right|right censored"
    r"|(still )?running|(still )?working|operating|operational|(still )?in (service|use|operation)|surviv(ed|or|ing)"
    r"|alive|active|ok|good|intact|run ?out|unfailed|(not|non) failed|no failure|did not fail|withdrawn"
    r"|suspendid[oa]|censurad[oa]|suspens[oa]|suspensao|censura|funcionando|operativ[oa]|operando|e[nm] (servicio"
    r"|servico|operacion|operacao|funcionamiento|funcionamento|service|marche|fonctionnement)|sin fall[oa]|sem falha"
    r"|suspendue?|censuree?|survivant|fonctionne|(rechts ?)?zensiert|suspendiert|in betrieb|lauft|intakt|uberlebt"
    r"|nicht ausgefallen|kein ausfall|durchlaufer|derecha|direita|droite|rechts",
    "left": r"l|lc|left|left censored|izquierda|esquerda|gauche|links|links ?zensiert",
    "interval": r"i|ic|interval|interval censored|intervalo|intervalle|intervall|intervall ?zensiert",
}
_YES = {
    "1",
    "true",
    "t",
    "yes",
    "y",
    "x",
    "si",
    "sim",
    "oui",
    "o",
    "ja",
    "j",
    "wahr",
    "vrai",
    "verdadero",
    "verdadeiro",
}
_NO = {"0", "false", "no", "n", "nao", "non", "nein", "falsch", "faux", "falso"}

# In this order, so that "unplanned" is not taken for "planned", nor "preventive inspection" for a renewal.
_WORK: dict[Work, str] = {
    "end": r"^(end|end of (observation|test|record)|retired|decommissioned|fin|fim|ende)$",
    "failure": r"corr?ecti\w+|corretiv\w+|korrektiv\w*|curati\w+|breakdown|emergenc\w+|un ?(planned|scheduled)|forced"
    r"|reactive|(no|nao|non|not) (plan|program|sched)\w+|ungeplant\w*|fail\w*|fault|trip|averia|fall[oa]|falha|avaria"
    r"|panne|depannage|defaillance|storung\w*|stoerung|ausfall|instandsetzung|malfunction"
    r"|^(cm|em|bd|brk|corr|emer|[zp]m01|m2|f|x|repairs?|repaired|reparacion|reparo|reparation|reparatur|outage)$",
    "ignored": r"inspec\w+|inspek\w+|vegeta\w+|mowing|clean\w*|wash\w*|limpieza|limpeza|nettoyage|reinigung|calibr\w+"
    r"|predicti\w+|predit\w+|admin\w*|audit|project|capital|upgrade|modification|test\w*|monitoring|training|cancel\w*"
    r"|^(insp|cal|cp|pdm|m1|m3|[zp]m0[3-9])$",
    "preventive": r"preventi\w+|preventative|praventiv\w*|vorbeugend\w*|planned|scheduled|overhaul|renewal|routine"
    r"|programad\w+|planifi\w+|planejad\w+|geplant\w*|wartung|revision|revisao|entretien|^(pm|ppm|prev|[zp]m02)$",
}
_COMPONENT = re.compile(
    r"(inverter|inversor|onduleur|wechselrichter|tracker|seguidor|rastreador|suiveur|combiner|combiner box|transformer"
    r"|transformador|transformateur|transformator|trafo|module|modulo|modul|panel|painel|panneau|string|cable|cabling"
    r"|kabel|battery|bateria|batterie|meter|facility|substation|switchgear|breaker|generator|gearbox|getriebe|bearing"
    r"|blade|pump|bomba|pompe|pumpe|motor|moteur|valve|valvula|ventil|fan|compressor|sensor|other|otro|outro|autre"
    r"|sonstige)(e?s|e|en)?"
)
_CANCELLED = re.compile(r"^can$|\b(cancel\w*|void\w*|rejected|duplicate|anulad[oa]|annulee?|storn\w+|dlfl|lovm)\b")
TOTALS = (
    r"(?i)^(\W*(grand |sub-? ?)?(totals?|totales|totais|totaux|sum|suma|soma|somme|summe|gesamt|gesamtsumme"
    r"|gesamtergebnis|zwischensumme|sous-total|average|mean|median|promedio|média|moyenne|mittelwert|count)"
    r"( general| geral| général| of .*| rows| records| hours| cost)?([\s:=(][\s\d.,:)]*)?|\d+ (rows|records)( \w+)?)$"
)


def status_word(word: str) -> Status | None:
    folded = fold(word)
    return next((status for status, pattern in _STATUSES.items() if re.fullmatch(pattern, folded)), None)


def statuses(words: Sequence[str], header: str) -> list[Status | None]:
    """What each word of one status column means, or None where only the user can say."""
    keys = [label_key(word) if any(map(str.isdigit, word)) else fold(word) for word in words]
    yes, no = set(_YES), set(_NO)
    if {"t", "v"} & set(keys):  # F is "false" beside T or V, and S is "yes" beside N
        yes.add("v")
        no.add("f")
    if "n" in keys:
        yes.add("s")
    has_other_codes = any(re.fullmatch(r"-?\d", key) and key not in ("0", "1") for key in keys)
    meanings: list[Status | None] = []
    for word, key in zip(words, keys, strict=True):
        if key not in yes and key not in no:
            meanings.append(status_word(word) if not re.search(r"\d", word) else None)
        elif (one := meaning_of_one(header, key.isdigit())) is None or (key.isdigit() and has_other_codes):
            meanings.append(None)
        else:
            meanings.append("failed" if (key in yes) == (one == "failed") else "suspended")
    return meanings


def meaning_of_one(header: str, is_digit: bool) -> Status | None:
    """What 1 or "yes" means under this name. Under a neutral name such as "status", 1 is a failure by convention."""
    folded = fold(header)
    if legend := re.search(r"\b([01]) (?:if |for |is )?([a-z]+)", folded):
        stated = status_word(legend[2])
        if stated in ("failed", "suspended"):
            return "failed" if (legend[1] == "1") == (stated == "failed") else "suspended"
    suspended, failed = strength(header, "one_is_suspended"), strength(header, "one_is_failed")
    if re.search(r"\b(not|non|no|nicht)\b", folded.replace("yes no", "")) or (suspended and failed):
        return None
    if suspended or failed:
        return "suspended" if suspended else "failed"
    return "failed" if is_digit and re.search(r"\b(status|state|estado|statut|etat|zustand|delta)\b", folded) else None


def work_word(word: str) -> Work | None:
    folded = fold(word)
    for candidate in (folded, folded.partition(" ")[0]):  # "PM01 Maintenance order" is known by its code
        for work, pattern in _WORK.items():
            if re.search(rf"\b(?:{pattern})\b", candidate):
                return work
    return None


def is_component(word: str) -> bool:
    return _COMPONENT.fullmatch(fold(word)) is not None


def is_cancelled(word: str) -> bool:
    return _CANCELLED.search(fold(word)) is not None


def is_catch_all(name: str) -> bool:
    """Whether a component's name only stands for all that was not classed."""
    return re.fullmatch(r"(other|otro|outro|autre)s?|sonstiges?|misc\w*|unknown|not stated", fold(name)) is not None
