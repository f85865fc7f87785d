"""Which language a text is in, judged by its function words. The lists are Stopwords ISO's."""

import re
import unicodedata
from collections import Counter
from functools import cache
from typing import NamedTuple

import snowballstemmer

from nla_course.applications._language import STOP_WORDS, UNSPACED, fold, words_in

_LISTS = """
    english:en swedish:sv norwegian:no danish:da finnish:fi german:de dutch:nl french:fr spanish:es
    portuguese:pt italian:it catalan:ca romanian:ro polish:pl czech:cs hungarian:hu estonian:et
    lithuanian:lt russian:ru ukrainian:uk greek:el turkish:tr armenian:hy arabic:ar persian:fa
    hindi:hi indonesian:id irish:ga basque:eu esperanto:eo sesotho:st afrikaans:af bengali:bn
    bulgarian:bg croatian:hr galician:gl gujarati:gu hausa:ha hebrew:he korean:ko kurdish:ku
    latin:la latvian:lv marathi:mr slovak:sk slovenian:sl somali:so swahili:sw tagalog:tl urdu:ur
    vietnamese:vi yoruba:yo zulu:zu chinese:zh japanese:ja thai:th
"""
_CODES = dict(pair.split(":") for pair in _LISTS.split())
# Letters that give away a language whose list is short or missing, and their least share.
_OWN_LETTERS = {
    "ukrainian": ("[іїє]", 0.03),
    "serbian": ("[јђћџљњ]", 0.02),
    "icelandic": ("[þð]", 0.02),
    "tamil": ("[அ-ஹ]", 0.5),
    "korean": ("[가-힣]", 0.5),
}
_COMMA_BELOW = str.maketrans("şţ", "șț")  # Romanian is written with either.
_VARIANTS = {"porter": "english", "earlymodernenglish": "english", "dutch_porter": "dutch"}
STEMMERS = frozenset(snowballstemmer.algorithms())
#: The languages that can be chosen. `named` says what each of them lacks.
LANGUAGES = tuple(sorted({*STEMMERS, *_CODES, *_OWN_LETTERS} - set(_VARIANTS)))


class Language(NamedTuple):
    """A language's name, and what the student should know if it is not fully supported."""

    name: str
    caveat: str = ""


@cache
def function_words(name: str) -> frozenset[str]:
    name = _VARIANTS.get(name, name)
    if name == "english":  # The general list would drop "world", "work" and "problem".
        return STOP_WORDS
    import stopwordsiso

    words = frozenset(map(fold, stopwordsiso.stopwords(_CODES.get(name, ""))))
    return words | {word.translate(_COMMA_BELOW) for word in words}


def named(name: str) -> Language:
    title = name.capitalize()
    if name in ("chinese", "japanese", "thai"):
        lack = "it has no spaces between words, so pieces of its script stand in for them"
    elif len(function_words(name)) < 100:
        lack = "its list of function words is short or missing, so they may lead the ranking"
    elif name not in STEMMERS:
        lack = "there is no stemmer for it, so the forms of a word count separately"
    else:
        return Language(name)
    return Language(name, f"{title} is not fully supported: {lack}.")


def recognize(text: str) -> Language:
    """The language whose function words are commonest in `text`; English if none stands out."""
    sample = fold(text[:50_000])
    letters = [c for c in sample if c.isalpha()]
    unspaced = "".join(filter(UNSPACED.match, letters))
    if 2 * len(unspaced) > len(letters):
        scripts = Counter(unicodedata.name(c, "?").split()[0] for c in unspaced)
        if scripts["CJK"] or scripts["HIRAGANA"] or scripts["THAI"]:
            kana = 10 * scripts["HIRAGANA"] > len(unspaced)
            return named("thai" if scripts["THAI"] else "japanese" if kana else "chinese")
    for name, (own, share) in _OWN_LETTERS.items():
        if len(re.findall(own, sample)) > share * len(letters):
            return named(name)
    # Several lists hold every single Latin letter.
    words = (w for w in words_in(sample) if not re.search(r"\d|^[a-z]$", w))
    counts = Counter(words)
    shares = {}
    for name in _CODES:
        found = counts.keys() & function_words(name)
        if name == "english" or len(found) > 1:
            shares[name] = sum(counts[word] for word in found) / max(counts.total(), 1)
        if shares["english"] > 0.3:  # No other list will do better, so none need be loaded.
            break
    best = max(shares, key=shares.__getitem__)
    if shares[best] >= 0.15:
        return named(best)
    doubt = "The language was not recognized, so function words may lead the ranking."
    return Language("english", doubt if counts.total() >= 40 else "")
