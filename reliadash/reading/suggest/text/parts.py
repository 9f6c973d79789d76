"""Which parts the texts name, and which of two a ticket is about: a "pump bearing" is a bearing."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, pairwise

from reliadash.reading.suggest.text.lexicon import ACTIONS, FAULTS, THINGS, Term
from reliadash.reading.suggest.text.phrases import Phrase, Sample

MOST_PARTS = 80
_FEWEST_TEXTS = 3
_PHRASE_SHARE = 0.004  # of the tickets, for "boom cylinder" to be a part apart from "cylinder"
_ONLY_KIND = 0.85  # where nearly every "tooth" with a word before it is a "bucket tooth", the two are one part
_AS_A_PART = 0.6  # of an unlisted word's uses
_OFTEN, _OFTEN_AS_A_PART = 20, 0.25  # a word that is so often replaced or broken needs only this share
_GENERAL = re.compile("h[iy]dr[aá]ul|[eé]l[eé][ck]?tri")  # a pump is the same pump with or without this system's name
_LINKS = ("de", "del", "da", "do", "du", "d")


def parts_in(sample: Sample, weights: Sequence[float], failures: list[int]) -> dict[Term, list[str]]:
    """The parts with the greatest weight and their spellings, in the order in which their rules must stand.

    New names are learnt only from each text's `failures`: a weekly task's "rotation change" names no part.
    """
    failed = replace(sample, rows=failures)
    unlisted = _unlisted_parts(failed)
    spellings = {term: each for term, each in sample.spellings.items() if term.kind in THINGS or term in unlisted}
    named = [[phrase.term for phrase in text if phrase.term in spellings] for text in sample.texts]
    rank = _precedence(sample, spellings)
    for term, (uses, texts) in _compounds(failed, spellings).items():
        spellings[term] = [words for words, _ in uses.most_common()]
        for at in texts:
            named[at].append(term)
    phrases = [(term, words.split()) for term, each in spellings.items() for words in each if " " in term.name]
    owners = {words: term for term, each in spellings.items() for words in each}
    for term, words in sorted(phrases, key=lambda pair: len(pair[1])):  # a phrase stands before the words within it
        inner = (owners.get(each) for each in (*words, *map(" ".join, pairwise(words))))
        rank[term] = max([rank.get(term, 0), *(rank.get(each, 0) + 1e-6 for each in inner if each and each != term)])
    order = sorted(spellings, key=lambda term: -rank.get(term, 0))
    return {term: spellings[term] for term in _heaviest(order, named, sample.rows, weights)}


def _heaviest(order: list[Term], named: list[list[Term]], rows: Sequence[int], weights: Sequence[float]) -> list[Term]:
    """Drops the lightest part until few enough are left. Its tickets pass to the next part that they name."""
    place = {term: at for at, term in enumerate(order)}
    held: dict[int, list[int]] = {at: [] for at in range(len(order))}
    weight, count = [0.0] * len(order), [0] * len(order)

    def give(text: int) -> None:
        if (first := min((at for term in named[text] if (at := place[term]) in held), default=None)) is not None:
            held[first].append(text)
            weight[first] += weights[text]
            count[first] += rows[text]

    for text in range(len(named)):
        give(text)
    fewest = _FEWEST_TEXTS if sum(rows) > 200 else 2 if sum(rows) > 30 else 1
    while held:
        lightest = min(held, key=lambda at: (count[at] >= fewest, weight[at]))
        if len(held) <= MOST_PARTS and count[lightest] >= fewest:
            break
        for text in held.pop(lightest):
            give(text)
    return [order[at] for at in held]


def _runs(text: list[Phrase]) -> Iterator[tuple[int, int]]:
    """The start and stop of each row of nouns."""
    first = 0
    for at, phrase in enumerate([*text, None]):
        if phrase is None or phrase.term.kind not in (*THINGS, "unknown"):
            if at > first:
                yield first, at
            first = at + 1


def _unlisted_parts(sample: Sample) -> set[Term]:
    """Words that are used as parts are: they are what is replaced, or what is broken.

    In a language with no lexicon, every word may be one, unless it is so common that it tells nothing apart.
    """
    uses = Counter(phrase.term for text in sample.texts for phrase in text if phrase.term.kind == "unknown")
    if not sample.lexicon.terms:
        return {
            term
            for term, count in uses.items()
            if len(term.name) > 3 - 2 * (term.name > "\u2e80") and count < len(sample.texts) / 2
        }
    as_part: Counter[Term] = Counter()
    for text, rows in zip(sample.texts, sample.rows, strict=True):
        for first, stop in _runs(text):
            head = text[stop - 1 if sample.lexicon.head_is_last else first].term
            if head.kind == "unknown":
                before = [
                    each.term.kind
                    for each in text[max(first - 2, 0) : first]
                    if each.term.kind not in ("other", "left", "right")
                ]
                after = text[stop].term.kind if stop < len(text) else ""
                is_alone = all(each.term.kind != "parts" for each in text[first:stop])
                is_acted_on = "replaced" in before or after == "replaced"
                is_faulty = is_alone and (
                    after in FAULTS or "repaired" in before or (sample.lexicon.head_is_last and before[-1:] == ["mode"])
                )
                as_part[head] += rows * (is_acted_on or is_faulty)
                uses[head] += rows - 1
    return {
        term
        for term, count in as_part.items()
        if count >= max(_FEWEST_TEXTS, (_OFTEN_AS_A_PART if count >= _OFTEN else _AS_A_PART) * uses[term])
        and len(term.name) > 3
        and not term.name.endswith(sample.lexicon.not_noun_endings)
    }


def by_precedence(sample: Sample, text: list[Phrase]) -> list[Term]:
    """A text's terms, with the likeliest subject first: "seal", "pump", "engine" for "pump seal on engine".

    What the text says was replaced comes first, wherever it stands.
    """
    replaced = next((at for at, each in enumerate(text) if each.term.kind == "replaced"), 0)
    is_break = lambda each: each.words in sample.lexicon.links or each.term.kind in (*ACTIONS, *FAULTS)  # noqa: E731
    step = -1 if sample.lexicon.head_is_last else 1
    runs = chain(groupby(text[replaced:], is_break), groupby(text[:replaced], is_break))
    return [each.term for _, run in runs for each in list(run)[::step]]


def _precedence(sample: Sample, parts: dict[Term, list[str]]) -> dict[Term, float]:
    """How often each part is the subject where a text names others too. Systems and fittings come after all parts."""
    last = {"systems": 1, "fittings": 0}
    rivals = {term for term in parts if term.kind not in last}
    won: Counter[Term] = Counter()
    met: Counter[Term] = Counter()
    for text in sample.texts:
        if len(named := {each.term for each in text} & rivals) > 1:
            won[next(term for term in by_precedence(sample, text) if term in named)] += 1
            met.update(named)
    return {term: last.get(term.kind, 2 + (won[term] + 1) / (met[term] + 2)) for term in parts}


def _compounds(sample: Sample, parts: dict[Term, list[str]]) -> dict[Term, tuple[Counter[str], set[int]]]:
    """Frequent pairs such as "boom cylinder" or "bomba de vacío", each with its spellings and its texts."""
    found: dict[tuple[Term, Term], tuple[Counter[str], set[int]]] = defaultdict(lambda: (Counter(), set()))
    lexicon = sample.lexicon
    for at, text in enumerate(sample.texts if lexicon.terms else ()):
        for place, head in enumerate(text):
            if head.term.kind != "parts":
                continue
            if lexicon.joins_nouns and len(head.words) > len(head.term.name) + 3:
                pair, kind = [head], Term("unknown", head.words.rstrip("ens"))
            else:
                is_linked = place + 1 < len(text) and text[place + 1].words in _LINKS
                pair = (
                    text[max(place - 1, 0) : place + 1] if lexicon.head_is_last else text[place : place + 2 + is_linked]
                )
                kind = pair[0 if lexicon.head_is_last else -1].term
            is_noun = kind.kind == "unknown" and len(kind.name) > 2 and not kind.name.endswith(lexicon.not_noun_endings)
            is_general = kind.kind == "systems" and _GENERAL.search(kind.name.lower())
            if kind != head.term and (is_noun or kind in parts) and not is_general:
                found[kind, head.term][0][" ".join(each.words for each in pair)] += sample.rows[at]
                found[kind, head.term][1].add(at)
    fewest = max(2 * _FEWEST_TEXTS, _PHRASE_SHARE * sum(sample.rows))
    qualified: Counter[Term] = Counter()
    for (_, part), (uses, _) in found.items():
        qualified[part] += uses.total()
    compounds = {}
    for (kind, part), (uses, texts) in found.items():
        if fewest <= uses.total() < _ONLY_KIND * qualified[part]:
            name = uses.most_common(1)[0][0]
            if lexicon.head_is_last and " " in name:
                name = f"{kind.name if kind.kind == 'parts' else sample.spellings[kind][0]} {part.name}"
            compounds[Term("compound", name)] = uses, texts
    return compounds


def positions_in(sample: Sample, parts: dict[Term, list[str]]) -> dict[str, list[str]]:
    """Each position's spellings. A side holds for any part, and another only beside a part that it tells apart."""
    kinds = ("left", "right", "places", "number")
    beside: dict[Term, list[tuple[str, str]]] = defaultdict(list)
    names = {words for each in parts.values() for words in each}
    for text, rows in zip(sample.texts, sample.rows, strict=True):
        for at, phrase in enumerate(text):
            if phrase.words in names:
                for step in (-1, 1):
                    reach = at
                    while 0 <= reach + step < len(text) and text[reach + step].term.kind in kinds:
                        reach += step
                    span = text[min(at, reach) : max(at, reach) + 1]
                    is_count = step < 0 and span[0].words.isdecimal()  # "replace 2 hoses"
                    if reach != at and not is_count:
                        label = " ".join(_position(each.term) for each in span if each is not phrase)
                        label = re.sub(r"(?<=\d) No\. ", ".", label)  # "inverter 1.2"
                        beside[phrase.term] += [(label, " ".join(each.words for each in span))] * min(rows, 100)
    positions: dict[str, list[str]] = defaultdict(list)
    for found in beside.values():
        counts = Counter(label for label, _ in found)
        sides = counts.pop("Left", 0) + counts.pop("Right", 0)
        if counts.total() > sides and sum(count >= _FEWEST_TEXTS for count in counts.values()) > 1:
            for label, words in dict.fromkeys(pair for pair in found if counts[pair[0]] > 1):
                positions[label].append(words)
    ordered = dict(sorted(positions.items(), key=lambda pair: (-len(pair[0]), pair[0])))
    for side in ("left", "right"):
        # In a narrative, the plain word is seldom a position: "left the site".
        ordered[side.title()] = [
            words for words in sample.spellings_of(side) if words != side or not sample.is_narrative
        ]
    return ordered


def _position(term: Term) -> str:
    return term.kind.title() if term.kind in ("left", "right") else term.name.capitalize()
