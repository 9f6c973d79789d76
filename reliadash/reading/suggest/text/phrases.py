"""A sample of a column's texts, each as a row of terms."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliadash.cache import remembered
from reliadash.reading.apply.rules import WordIndex, word_index
from reliadash.reading.suggest.text.lexicon import FAULTS, Lexicon, Term, base_words, lexicon_for
from reliadash.reading.table.table import Table

# More of either seldom changes which terms are frequent.
_WORDS_READ = 40_000
_DIFFERENT_WORDS = 4000
_NARRATIVE_WORDS = 15
_TAG_LETTERS, _TAG_DIGITS = 4, 3


class Phrase(NamedTuple):
    """A term, in the log's own `words`."""

    term: Term
    words: str


@dataclass(frozen=True, eq=False)
class Sample:
    """`places` are those of the `texts` in the column's word index, and `rows` is how many rows have each.

    `spellings` has the ways in which the whole column writes each term, the most frequent first.
    """

    lexicon: Lexicon
    texts: list[list[Phrase]]
    places: np.ndarray
    rows: list[int]
    spellings: dict[Term, list[str]]
    is_narrative: bool

    def spellings_of(self, *kinds: str) -> list[str]:
        return [words for term, each in self.spellings.items() if term.kind in kinds for words in each]


@remembered
def sample_of(table: Table, heading: str) -> Sample:
    index = word_index(table, heading)
    rows, text_of_word = np.bincount(index.text_of_row), index.text_of_word()
    uses = np.bincount(index.words, rows[text_of_word], len(index.vocabulary))
    frequent = ((index.vocabulary[at], at) for at in np.argsort(-uses, kind="stable")[: 5 * _DIFFERENT_WORDS].tolist())
    counts = dict([(word, int(uses[at])) for word, at in frequent if _is_word(word)][:_DIFFERENT_WORDS])
    lexicon = lexicon_for(counts)
    tags = {word for word in _tags(index) if word not in lexicon.terms and word.removesuffix("s") not in lexicon.terms}
    bases = base_words(lexicon, {word: count for word, count in counts.items() if word not in tags})
    size = min(index.texts, max(index.texts * _WORDS_READ // max(len(index.words), 1), 1))
    places = np.sort(np.random.default_rng(0).choice(index.texts, size, replace=False))
    bounds = np.searchsorted(text_of_word, np.stack([places, places + 1], axis=1).astype(np.int32)).tolist()
    longest: dict[str, int] = {}
    for first, *others in sorted(map(str.split, lexicon.terms), key=len):
        longest[first] = 1 + len(others)
    texts = []
    for first, stop in bounds:
        words = [word for at in index.words[first:stop][:_WORDS_READ].tolist() if (word := index.vocabulary[at])]
        texts.append(list(_phrases(lexicon, words, [bases.get(word, word) for word in words], longest, tags)))
    verbs = _used_as_verbs(lexicon, texts, rows[places].tolist())
    texts = [[verbs.get(phrase.words, phrase) for phrase in text] for text in texts] if verbs else texts
    spellings: dict[Term, list[str]] = defaultdict(list)
    found = Counter(phrase for text in texts for phrase in text)
    rare = (
        Phrase(lexicon.terms[base], word) for word, base in bases.items() if base in lexicon.terms and word not in verbs
    )
    for term, words_used in dict.fromkeys([*(phrase for phrase, _ in found.most_common()), *rare]):
        spellings[term].append(words_used)
    lengths = [len(text) for text in texts if text]
    is_narrative = bool(lengths and np.mean(lengths) > _NARRATIVE_WORDS)
    return Sample(lexicon, texts, places, rows[places].tolist(), dict(spellings), is_narrative)


def _used_as_verbs(lexicon: Lexicon, texts: list[list[Phrase]], rows: list[int]) -> dict[str, Phrase]:
    """Those of the nouns that are also verbs which, in this log, mostly start a text that has no other action."""
    balance: Counter[str] = Counter()
    for text, count in zip(texts, rows, strict=True):
        for at, (_, words) in enumerate(text):
            if words in lexicon.also_verbs:
                is_order = not at and all(term.kind not in ("replaced", "repaired", *FAULTS) for term, _ in text)
                balance[words] += count if is_order else -count
    return {words: Phrase(Term("routine", words), words) for words, count in balance.items() if count > 0}


def _is_word(word: str) -> bool:
    return 0 < len(word) < 40 and (word.isalpha() or not any(map(str.isdigit, word)))


def _tags(index: WordIndex) -> Iterator[str]:
    """The letters of equipment tags such as "EXC-071": short words that mostly stand before a long number."""
    words = index.words[: 10 * _WORDS_READ]
    is_number = np.array(
        [len(word) >= _TAG_DIGITS and word[:_TAG_DIGITS].isdecimal() for word in index.vocabulary], bool
    )
    before_one = np.bincount(words[:-1], is_number[words[1:]], len(is_number))
    for at in np.flatnonzero(2 * before_one > np.bincount(words, minlength=len(is_number))).tolist():
        if len(word := index.vocabulary[at]) <= _TAG_LETTERS and word.isalpha():
            yield word


def _phrases(
    lexicon: Lexicon, words: list[str], bases: list[str], longest: dict[str, int], tags: set[str]
) -> Iterator[Phrase]:
    """The longest entry wins, so that "final drive" stays whole."""
    at = 0
    while at < len(words):
        word, length, term = words[at], 1, lexicon.terms.get(bases[at])
        for size in range(min(longest.get(bases[at], 1), len(words) - at), 1, -1):
            if whole := lexicon.terms.get(" ".join(bases[at : at + size])):
                length, term = size, whole
                break
        following = words[at + 1] if at + 1 < len(words) else ""
        if word in lexicon.number_words and following.isdecimal() and len(following) < 3:
            length, term = 2, Term("number", f"No. {int(following)}")
        elif term is None and _is_word(word) and word not in tags:
            term = Term("unknown", bases[at])
        elif term is None:
            number = re.fullmatch(r"(\D*)(\d\d?)", word)
            is_number = number and (not number[1] or number[1] in lexicon.number_words)
            term = Term("number", f"No. {int(number[2])}") if number and is_number else Term("other", "")
        elif term.kind == "negation" and following.isalpha():
            yield Phrase(Term("symptom", term.name), f"{word} {following}")  # "no" alone may stand for "number"
            at += 1
            continue
        yield Phrase(term, word if length == 1 else " ".join(words[at : at + length]))
        at += length
