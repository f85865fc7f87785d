"""Splitting a text into sentences and words, and the stop words of English."""

import re
import unicodedata
from functools import cache
from itertools import pairwise


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


#: Words that carry grammar and no topic.
STOP_WORDS = _words(
    """
    a an the this that these those each every either neither some any no none all both few fewer
    many much more most less least several such other others another own same enough
    i me my mine myself we us our ours ourselves you your yours yourself yourselves he him his
    himself she her hers herself it its itself they them their theirs themselves one ones
    who whom whose which what whoever whatever whichever someone anyone everyone somebody anybody
    everybody nobody something anything everything nothing
    am is are was were be been being have has had having do does did doing done
    can cannot could may might must shall should will would ought
    get gets got let lets make makes made making say says said
    about above across after against along among around as at before behind below beside besides
    between beyond by despite down during except for from in inside into like near of off on onto
    out outside over per since through throughout till to toward towards under until up upon via
    with within without
    and but or nor so yet if unless because although though while whereas whether than then
    therefore thus hence however moreover otherwise instead
    when whenever where wherever why how here there now again ago already always ever never often
    once sometimes soon still also almost even else just merely only not perhaps quite rather
    really too very well yes indeed
    two three first second third mr mrs ms dr etc eg ie et al
    """
)

# A name or an example follows these, so their full stop does not end a sentence.
_TITLES = _words("Mr Mrs Ms Messrs Dr Prof Rev Hon St Mt Gen Col Capt Lt Sgt Sen Rep Gov Pres")
_LEADING = _words(
    "e.g i.e cf vs viz t.ex bl.a dvs d.v.s s.k jfr f.eks z.b d.h bzw vgl p.ex mme sra"
)
# These may end a sentence as well.
_ABBREVIATIONS = _words(
    "etc al inc ltd co corp jr sr dept ph.d jan feb mar apr jun jul aug sep sept oct nov dec"
)
_BEFORE_A_NUMBER = _words("no nos fig figs eq eqs sec ch vol p pp ex art approx ca kl nr kap")
# German writes "3. Oktober" and "20. Jahrhundert".
_COUNTED = re.compile(r"(Januar|Februar|März|Mai|Juni|Juli|Oktober|Dezember|Jahrhunderts?)\b")
_STOPS, _CLOSERS = ".!?…।॥؟۔።։", r"\"'”“’‘»«›‹)\]」』）"
_END = re.compile(
    rf"(?<![{_STOPS}])([{_STOPS}]+)[{_CLOSERS}]*+(?: »(?= |$))?+(?:\[\d+\])* "
    r"(?=[\"'“”„‘‚«»(\[¿¡]*(\w+\.?|\S))"
    r"|[。！？｡]++(?:[”’）]+|[」』](?![とっ]))?+ ?(?=[^」』])"
)
_HAN, _KATAKANA = "\u3400-\u9fff\uf900-\ufaff々", "\u30a1-\u30fa\u30fc"
#: The letters of scripts that put no spaces between words.
UNSPACED = re.compile(f"[{_HAN}{_KATAKANA}\u3041-\u309f\u0e01-\u0eff\u1000-\u109f\u1780-\u17ff]")
_ELIDING = ("french", "italian", "catalan")


def split_sentences(text: str) -> list[str]:
    """Split prose into sentences, but not at "Mr.", "3.5", initials or a single line break.

    A blank line always ends a sentence, so a heading stands alone.

    Examples
    --------
    >>> split_sentences("Mr. Li paid 3.5 dollars, i.e. too much. Did J. Doe?")
    ['Mr. Li paid 3.5 dollars, i.e. too much.', 'Did J. Doe?']
    """
    if not isinstance(text, str):
        raise ValueError(f"text must be a string, not {type(text).__name__}; see read_text")
    sentences = []
    for block in re.split(r"\n\s*\n", "\n".join(text.splitlines())):
        paragraph, start = " ".join(block.split()), 0
        for end in _END.finditer(paragraph):
            before = paragraph[max(start, end.start() - 40) : end.start()]
            if not end[1] or _ends_sentence(before, end[1], end[2]):
                sentences.append(paragraph[start : end.end()].rstrip())
                start = end.end()
        sentences.append(paragraph[start:])
    return [sentence for sentence in sentences if sentence]


def _ends_sentence(before: str, mark: str, following: str) -> bool:
    if following[0].islower() or (before[-1:].isdigit() and _COUNTED.match(following)):
        return False
    if mark != ".":
        return True
    word = re.split(r"[^\w.']", before)[-1].lstrip("'")
    if word in _TITLES or word.lower() in _LEADING or re.fullmatch(r"\d\d?", before):
        return False
    if len(word) == 1 and word.isalpha() and following[1:] == ".":  # z. B.
        return False
    if word.lower() in _BEFORE_A_NUMBER:
        return not following[0].isdigit()
    initials = (len(word) == 1 and word.isupper()) or re.fullmatch(r"([^\W\d]\.)+[^\W\d]", word)
    if initials or word.lower() in _ABBREVIATIONS:
        # "the U.S. Army" goes on, "the U.S. It" does not: a capital on a stop word shows a start.
        return following.lower() in STOP_WORDS
    return True


def fold(text: str) -> str:
    """`text` in lower case, with one spelling for each letter."""
    return unicodedata.normalize("NFKC", text).replace("İ", "i").lower().replace("’", "'")


@cache
def _word() -> re.Pattern[str]:
    # Python's \w leaves out combining marks, which are the vowels of Hindi and Tamil.
    marks = "".join(c for c in map(chr, range(0x300, 0x3100)) if unicodedata.category(c)[0] == "M")
    letter = rf"(?:[^\W{_HAN}{_KATAKANA}\u3041-\u309f]|[{marks}\u200c\u200d])"
    return re.compile(rf"[{_HAN}]+|[{_KATAKANA}]+|{letter}+(?:'{letter}+)*")


def words_in(folded: str) -> list[str]:
    """The words. Japanese endings are left out, and a long run of Chinese signs gives pairs."""
    words = []
    for word in _word().findall(folded):
        run = len(word) > 3 and "\u3400" <= word[0] <= "\u9fff"
        words += [a + b for a, b in pairwise(word)] if run else [word]
    return words


def content_words(sentence: str, stop_words: frozenset[str], language: str) -> list[str]:
    """The words of a sentence in lower case, without numbers, single letters and stop words."""
    words = words_in(fold(sentence.replace("I", "ı") if language == "turkish" else sentence))
    if language in _ELIDING:  # l'eau, dell'acqua
        words = [word.rpartition("'")[2] for word in words if word not in stop_words]
    elif language == "chinese":
        words = [word for word in words if stop_words.isdisjoint(word) or word.isascii()]
    else:
        words = [re.sub(r"'(s|d|m|ll|re|ve)$", "", word) for word in words]
    return [
        word
        for word in words
        if len(word) > 1 and word[0].isalpha() and word not in stop_words and word[-3:] != "n't"
    ]
