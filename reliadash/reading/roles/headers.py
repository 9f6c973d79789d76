"""What column names suggest, in English, Spanish, Portuguese, French and German, and in SAP PM and Maximo exports.

A hint has one or more tiers of patterns, the surest first. They are matched as whole words against the folded name.
"""

import re

from reliadash.cache import remembered
from reliadash.reading.parse.units import fold, unit_in_header

_FAILURE = r"fail(ure|ed)?|fall[oa]|fallado|falh(a|ou)|averia|avaria|panne|defaillan(ce|t)|ausfall|ausgefallen"
_FAILURES = r"failures|fails|fall[oa]s|falhas|averias|pannes|defaillances|ausfalle|ausfaelle|deaths"
_HOW_MANY = r"(n|no|nr|num|number|qty|count|anzahl|nombre|nb|numero)( of| de)?"

_HINTS: dict[str, tuple[str, ...]] = {
    "time": (
        r"ttf|tbf|ttr|time to \w+|(failure|end|exit|stop) (times?|age)|life ?times?|lebensdauer|ausfallzeit"
        r"|duree de vie|vida util|x|t",
        r"times?|life|lives|age|duration|run ?time|uptime|tiempos?|tempos?|temps|duree|duracion|duracao|vida|edad"
        r"|idade|\w*zeit|\w*dauer|alter|laufleistung|odometer|distance|usage|stress|strength",
    ),
    "meter": (r"odometer|meter( reading)?|hour ?meter|smu|horometro|horimetro|compteur|zahlerstand|kilometerstand",),
    "status": (
        r"status|state|f ?s|f or s|s f|censor\w*|cens|censur\w*|zens\w+|estado|estatus|etat|statut|zustand|situacao",
        rf"{_FAILURE}|failures|suspen\w+|event|evento|evenement|ereignis|observed|dead|died|death|delta|outcome|result"
        r"|resultado|resultat|ergebnis|condition|indicator|survived|running|working|alive|broken|defekt",
    ),
    "one_is_suspended": (r"censor\w*|cens|censur\w*|zens\w+|suspen\w+|survived|running|working|alive|in service",),
    "one_is_failed": (
        rf"{_FAILURE}|{_FAILURES}|event|evento|evenement|ereignis|observed|dead|died|death|broken|defekt",
    ),
    "count": (
        r"counts?|qty|quantity|freq|frequency|number in state|cantidad|frecuencia|quantidade|qtde?|frequencia"
        r"|quantite|effectifs?|frequence|anzahl|menge|haufigkeit|stuck(zahl)?",
        rf"^(n|number|num|nombre|numero|units|unidades|unites|weight|{_HOW_MANY} (units|items|unidades))$",
    ),
    "failures": (rf"{_FAILURES}|{_HOW_MANY} ({_FAILURE})|failure (count|times)|^failed$",),
    "suspensions": (
        rf"suspensions|suspensiones|suspensoes|survivors|{_HOW_MANY} (censored|suspended|survived|removed)"
        r"|(suspension|censored|censoring) (count|times)|^(right )?(censored|suspended)$",
    ),
    "lower": (r"lower|low|left|xl|last inspect\w+|inferior|inferieure?|unter\w*", r"from|start|desde|inicio|debut|von"),
    "upper": (
        r"upper|high|right|xr|superior|superieure?|ober\w*",
        r"^to|end|stop|exit|hasta|ate|fin|fim|bis|state end time",
    ),
    "entry": (r"entry|trunc\w*|entrada|entree|eintritt\w*|tl",),
    "mode": (
        r"modes?|modo|\w*modus|mechanism|ausfallart|fehlerart|schadensbild",
        r"cause|causa|\w*ursache|reason|motivo|(failure|fault|damage|problem) ?(type|code)|tipo de fal\w+",
    ),
    "group": (
        r"group|grupo|groupe|gruppe|subset( id)?|batch|lot|lote|charge|supplier|vendor|manufacturer|make|brand|model"
        r"|design|fabricante|fabricant|hersteller|proveedor|fornecedor|fournisseur|modelo|modele|modell|cohort",
        r"plant|site|planta|usine|werk|standort|type|tipo|typ|category|class",
    ),
    "reliability": (r"reliability|survival|surviving|^[rs]( t)?$|c?o?n?fiabili\w+|zuverlassigkeit|uberlebens\w*",),
    "commissioned": (
        r"cod|commission\w*|commercial operation|in ?service|start ?up( date)?|puesta en (marcha|servicio)|comission\w+"
        r"|entrada em (operacao|servico)|mise en service|inbetriebnahme\w*|ibn|inbdt|energi[sz]\w+",
        r"install\w*|instala\w+|einbau\w*|fitted|pose|manufactured|built|shipped|sold|purchased?",
    ),
    "end": (
        r"end|ended|\w*finish\w*|complet\w+|clos(e|ed|ing|ure)|resol\w+|restor\w+|repaired|fixed|return\w*|cleared"
        r"|stop|until|back|up|^to|fin|final|finaliz\w+|fim|termin\w+|cierre|fechamento|encerramento|conclusao|hasta"
        r"|cloture|retablissement|remise|\w*ende|bis|\w*abschluss|behoben|ausbs|auztb|gltrp|ltrmn|enddate|endtime",
    ),
    "start": (
        rf"malf\w*( start)?|{_FAILURE}|faildate|ausfall\w+|\w*beginn|stor\w+|ausvn|breakdown|outage|fault|removed"
        r"|removal|ausbau\w*|down",
        r"report\w*|notif\w*|occur\w+|detected|event|qmdat|meldung\w*|aviso",
        r"act(ual)? ?start|start\w*|begin\w*|open\w*|inicio|debut|comienzo|apertura|abertura|ouverture|von|from|desde",
        r"\w*date|datetime|timestamp|fecha|data|\w*datum|zeitpunkt|zeitstempel|when|day|horodatage",
    ),
    "actual": (r"malf\w*|act|actual|actfinish|real|reel|ist|stor\w+|ausbs|restor\w+",),
    "bookkeeping": (
        r"sched\w*|targ\w*|plan(ned)?|due|required|req|basic|bas|bsc|chang\w+|modif\w+|updated|status ?date"
        r"|export\w*|warranty|previst\w+|prevue?|programad\w+|geplant\w*|eck\w+|est|estimated?|estdur|created"
        r"|erdat|entered",
    ),
    "last_seen": (r"last (seen|inspect\w+|check\w*|observ\w+)|as of|censor\w*|suspen\w+|cut ?off|stichtag|observed",),
    "duration": (
        r"down(time)?|outage|breakdown dur\w*|ttr|mttr|time to (repair|restore)|repair|ausfall(dauer|zeit|stunden)"
        r"|stillstand\w*|reparatur\w*|parada|paro|arret|indisponibi\w+|reparacion|reparo|reparation|auszt|eauszt",
        r"duration|dur|duracion|duracao|duree|\w*dauer|elapsed",
    ),
    "effort": (r"lab(ou)?r|actlabhrs|man ?hours|work|crew|operating|run(ning)?|betriebs\w+|response|travel",),
    "duration_unit": (r"unit|uom|unidad|unidade|unite|einheit|maueh",),
    "cost": (
        r"(tot(al)?|act(ual)?) ?(act(ual)? )?(costs?|cst)|acttotalcost|gesamtkosten\w*|(cost[eo]|custo|cout) total",
        r"costs?|cost[eo]s?|custos?|couts?|\w*kosten",
        r"\w+cost|amount|price|spend|expense|importe|valor|montant|betrag|usd|eur",
    ),
    "cost_centre": (r"cent(er|re|ro)|kostenstelle|code",),
    "work_type": (
        r"(work|wo|order|ord|maint\w*|job|ticket|notif\w*|activity|pm|task|event|service) ?(order )?"
        r"(type|class|category)|auart|qmart|(auftrags|meldungs|wartungs|instandhaltungs)art|clase de (orden|aviso)"
        r"|(tipo|type|nature) (de |d )?(trabajo|trabalho|manten\w+|manuten\w+|orde[nm]|ordre|ot|os|travaux|travail"
        r"|interven\w+|maintenance|servico|nota|avis)",
        r"^(type|typ|tipo|art|category|event|action|activity|maintenance|work|breakdown|msaus)$",
    ),
    "component": (
        r"components?|componente|composant|komponente|bauteil|baugruppe|sub ?system|subsistema|sous systeme"
        r"|object ?part|(asset|equipment|equip|object|device) ?(type|class|category)|eqart|oteil"
        r"|tipo de (equip\w+|activo|ativo|objeto)|type d (equipement|objet)|objektart|objektteil|anlagenteil",
        r"part|assembly|system|sistema|systeme|pieza|peca|piece|organe|element|elemento|failure ?(code|class)",
    ),
    "equipment": (
        r"asset ?(num|id|no|number|tag|name)?|equipment|equip|equnr|equipo|equipamento|equipement|activo|ativo|actif"
        r"|machine|maquina|maschine|turbine|aerogenerador|wtg|wea|vehicle|engine|serial|gerat|device|tag"
        r"|(inverter|unit|system) (id|no|number)",
        r"^(unit|unidad|unidade|unite|einheit|item|inverter|inversor|onduleur|wechselrichter)$",
    ),
    "site": (
        r"(functional|funct?|func) ?loc\w*|floc|tplnr|techn\w* platz|ubicacion tecnica|local de instalacao"
        r"|poste technique",
        r"site ?(id|name)?|plant|location|facility|farm|park|project|station|planta|sitio|parque|usina|central|centrale"
        r"|instalacion|instalacao|installation|ubicacion|local|emplacement|anlage|standort|werk|solarpark|randid",
    ),
    "identifier": (r"id|ids|no|nr|number|sn|name|nom|nome|nombre|ref|index|row|obs|sample|specimen|serial|code",),
    "ticket": (
        r"ticket|wo ?(num|number)?|order|aufnr|notification|qmnum|orde[nm]|ordre|auftrag|meldung|aviso|avis|nota|ot|os"
        r"|record|event|incident|case|request|technician|tech|user|by",
    ),
    "prose": (
        r"\w*desc\w*|\w*text|texte|texto|notes?|comments?|remarks?|coment\w+|observac\w+|bemerkung\w*|beschreibung",
    ),
}
_PATTERNS = {hint: [re.compile(rf"\b(?:{tier})\b") for tier in tiers] for hint, tiers in _HINTS.items()}


def strength(header: str, hint: str) -> int:
    """0 if the name does not give this hint; otherwise higher for a surer tier."""
    return _strengths(header).get(hint, 0)


def is_known(header: str) -> bool:
    """Whether a cell reads like a column name and not like a title that happens to hold the same word."""
    return len(header.split()) <= 5 and bool(_strengths(header) or unit_in_header(header))


@remembered
def _strengths(header: str) -> dict[str, int]:
    folded = fold(header)
    found = {}
    for hint, tiers in _PATTERNS.items():
        for position, pattern in enumerate(tiers):
            if pattern.search(folded):
                found[hint] = len(tiers) - position
                break
    return found
