"""The trade's words in each language, from `languages/`, and which of them a log's own word stands for."""

import re
import tomllib
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from itertools import islice
from typing import NamedTuple

import pyarrow as pa
import snowballstemmer
from rapidfuzz import process
from rapidfuzz.distance import OSA

from reliadash.reading.parse.cells import plain_words

LANGUAGES = ("en", "es", "pt", "fr", "de")
THINGS = ("parts", "systems", "fittings")
ACTIONS = ("replaced", "repaired", "routine")
FAULTS = ("mode", "breakdown", "symptom")
_PLACES = ("left", "right", "places")
_KINDS = (*THINGS, *ACTIONS, "servicing", "all_clear", "breakdown", "symptom", "negation", *_PLACES, "other")
_WORD_LISTS = ("number", "links", "planned", "also_verbs")
_KNOWN_SHARE = 0.2  # of a log's words. Its own language has about half, and another a tenth
_WORDS_JUDGED = 300
_LONGEST_ENDING = 8  # with more letters it is another word: a "limpiaparabrisas" is no cleaning
_SHORTEST_SLIP = 6  # in a shorter word, one wrong letter often makes another word


class Term(NamedTuple):
    """`kind` is a key of a language's file, or else "mode", "number" or "unknown"."""

    kind: str
    name: str


@dataclass(frozen=True, eq=False)
class Lexicon:
    """The keys of `terms` are plain words and phrases, and `written` has each as a person writes it."""

    terms: dict[str, Term] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    stemmer: str = ""
    head_is_last: bool = True
    joins_nouns: bool = False
    not_noun_endings: tuple[str, ...] = ()
    number_words: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()  # the words that part one row of nouns from the next
    planned: frozenset[str] = frozenset()
    also_verbs: frozenset[str] = frozenset()

    def new_stemmer(self) -> Callable[[str], str]:
        """A stemmer holds state, so threads cannot share one."""
        return cache(snowballstemmer.stemmer(self.stemmer).stemWord) if self.stemmer else str


@cache
def lexicon_of(language: str) -> Lexicon:
    entries = tomllib.loads(files(__package__).joinpath("languages", f"{language}.toml").read_text(encoding="utf-8"))
    lists = [*(("mode", *each) for each in entries["modes"].items()), *((kind, "", entries[kind]) for kind in _KINDS)]
    listed = [
        (spelling.strip(), Term(kind, mode or entry.split("=")[0].strip()))
        for kind, mode, text in lists
        for entry in text.split(",")
        for spelling in entry.split("=")
    ]
    terms, written = {}, {}
    for key, (spelling, term) in zip(_plain([spelling for spelling, _ in listed]), listed, strict=True):
        if (key := key + "*" * spelling.endswith("*")) not in terms:
            terms[key], written[key] = term, spelling.lower()
    if language != "en":  # the trade borrows its English nouns
        terms = {
            key: term for key, term in lexicon_of("en").terms.items() if term.kind == "parts" and len(key) > 4
        } | terms
    return Lexicon(
        terms,
        written,
        entries["stemmer"],
        entries["head_is_last"],
        entries.get("joins_nouns", False),
        tuple(entries["not_noun_endings"]),
        *(frozenset(_plain(entries.get(key, "").split(","))) - {""} for key in _WORD_LISTS),
    )


def _plain(texts: list[str]) -> list[str]:
    return [" ".join(text.split()) for text in plain_words(pa.array(texts, pa.string())).to_pylist()]


def lexicon_for(counts: Mapping[str, int]) -> Lexicon:
    """That of the language which has the most of these words, or an empty one."""
    frequent = dict(islice(counts.items(), _WORDS_JUDGED))
    known = dict.fromkeys(LANGUAGES, 0)
    for name in LANGUAGES:
        listed = lexicon_of(name).written
        known[name] = sum(
            count for word, count in frequent.items() if (len(word) > 1 and word in listed) or _opening(word, listed)
        )
    best = max(known, key=known.__getitem__)
    return lexicon_of(best) if known[best] >= _KNOWN_SHARE * sum(frequent.values()) else Lexicon()


def _opening(word: str, keys: Container[str]) -> str | None:
    """The longest entry with a final * that takes this word."""
    return next((each for at in range(len(word), 2, -1) if (each := word[:at] + "*") in keys), None)


def base_words(lexicon: Lexicon, counts: Mapping[str, int]) -> dict[str, str]:
    """For each word, the lexicon's form of it, or else the most frequent of the log's words that has its stem.

    `counts` has the most frequent word first, so a slip or an abbreviation is only ever joined to a commoner word.
    """
    terms, stem = lexicon.terms, lexicon.new_stemmer()
    known = {word for key in terms for word in key.split()}
    things = [key for key, term in terms.items() if term.kind in THINGS and " " not in key]
    endings = (
        tuple(sorted((key for key in things if len(key) > 3 and key in lexicon.written), key=len, reverse=True))
        * lexicon.joins_nouns
    )
    verbs: dict[str, list[str]] = {}  # a noun has only a plural: "bearing" is no form of "bear"
    for key in (key for key, term in terms.items() if term.kind in (*ACTIONS, *FAULTS, "other") and key.isalpha()):
        verbs.setdefault(key[:3], []).append(key)

    def form_of(word: str) -> str | None:
        plurals = ("s", "es", "x", *("n", "e", "en") * lexicon.joins_nouns)
        singular = next((each for end in plurals if (each := word.removesuffix(end)) in known and len(each) > 2), None)
        opening = _opening(word, terms)
        if opening and len(word) - len(opening[:-1]) > _LONGEST_ENDING and not lexicon.joins_nouns:
            opening = None
        if form := word if word in terms else opening or (word if word in known else singular):
            return form
        if word.endswith(endings) or word[:-1].endswith(endings):
            return next(each for each in endings if word.endswith(each) or word[:-1].endswith(each))
        near = (key for key in verbs.get(word[:3], ()) if word.startswith(key[:-2]))
        return next((key for key in near if stem(key) == stem(word)), None)

    bases = {word: form for word in counts if (form := form_of(word))}
    short = {
        each: word
        for word in reversed(bases)
        if bases[word] in things and len(word) > 4
        for each in (word[0] + re.sub("[aeiou]", "", word[1:]), *(word[:at] for at in (4, 5) if len(bases[word]) > 8))
    }
    # A word that is cut short may as well stand for one that is no thing: "comp" for "component" or "compressor".
    for word in (word for word in bases if bases[word] in terms and terms[bases[word]].kind == "other"):
        for cut in (word[:at] for at in range(4, len(word) - 2)):
            if counts[word] > counts.get(short.get(cut, ""), 0):
                short[cut] = word
    spelt = [word for word in bases if len(word) >= _SHORTEST_SLIP - 1]
    unknown: dict[str, str] = {}
    for word in (word for word in counts if word not in bases):
        slips = 1 + (len(word) > 9)
        near = (
            process.extractOne(word, spelt, scorer=OSA.distance, score_cutoff=slips)
            if len(word) >= _SHORTEST_SLIP
            else None
        )
        if near and counts[near[0]] > 2 * counts[word] and _is_slip(word, near[0]):
            bases[word] = bases[near[0]]
        elif word in short and len(word) > 2:
            bases[word] = bases[short[word]]
        else:
            bases[word] = unknown.setdefault(stem(word) if counts[word] > 1 else word.removesuffix("s"), word)
    return bases


def _is_slip(word: str, meant: str) -> bool:
    """A letter that is missed, doubled or out of turn. A wrong one may make another word: "fitter" is no "filter"."""
    return word[0] == meant[0] and (len(word) != len(meant) or len(word) > 7 or sorted(word) == sorted(meant))
