"""Lesson 10: the keywords and key sentences of a text."""

import re

from nla_course.applications import keywords
from nla_course.applications._language import UNSPACED
from nla_course.explorers import style
from nla_course.explorers.toolkit._controls import choice, slider
from nla_course.explorers.toolkit._explorer import Explorer, Scene
from nla_course.explorers.toolkit._plot import Plot
from nla_course.explorers.toolkit._shapes import segments
from nla_course.explorers.toolkit._uploads import Text, TextUpload

_WORDS, _SENTENCES = 12, 10


def key_sentences(text: str) -> Explorer:
    """Rank the words and sentences of a text, or of one that you upload."""
    if not isinstance(text, str):
        raise ValueError(f"text must be a string, not {type(text).__name__}; see read_text")
    columns = choice("sentences", {"scaled to length 1": True, "as plain counts": False}, False)
    return Explorer(_key_sentences, normalize=columns, source=TextUpload(text))


def _key_sentences(normalize: bool, source: Text) -> Scene:
    matrix = keywords.term_sentence_matrix(source.text, language=source.language)
    ranking = keywords.rank(matrix, normalize=normalize)
    words, scores = zip(*ranking.keywords(_WORDS), strict=True)
    v, n = ranking.sentence_scores, len(ranking.sentences)
    order = keywords._best_first(v)
    best = order[:_SENTENCES]
    unspaced = UNSPACED.match(words[0])
    holds = matrix.A[[matrix.words.index(word) for word in words]][:, best].toarray() > 0

    plot = Plot(290)
    left, right = plot.figure.subplots(1, 2, width_ratios=(1, 1.7))
    left.barh(range(len(words)), scores, color=style.PALE)
    bars = [plot.moving(bar) for bar in left.barh(range(len(words)), scores, color=style.FIT)]
    left.set_yticks(range(len(words)), [word[:20] for word in words], parse_math=False)
    left.set(
        ylim=(_WORDS - 0.4, -0.6), xlabel="score in u₁", title="Keywords (green: in the sentence)"
    )
    drawn = order[:3000]  # in a book, the others would be lost in the axis
    right.plot(*segments([drawn + 1, 0 * drawn], [drawn + 1, v[drawn]]), color=style.GRAY, lw=1)
    right.set(xlim=(0, n + 1), ylim=(0, 1.08 * v.max()), xlabel="place in the text")
    right.set(ylabel="score in v₁", title=f"The {n:,} sentences")
    marked = plot.line(right, "o-", color=style.FIT, markevery=[1])

    def update(place: int) -> str:
        j = best[place - 1]
        marked.set_data([j + 1] * 2, [0, v[j]])
        for bar, present in zip(bars, holds[:, place - 1], strict=True):
            bar.set_visible(present)
        sentence = ranking.sentences[j]
        shown = sentence
        if len(sentence) > 420:  # cut at a space, if the script has them
            shown = re.sub(r" \S{,30}$", "", sentence[:419]) + " …"
        size, unit = (len(sentence), "signs") if unspaced else (len(sentence.split()), "words")
        return f"Sentence {j + 1}, with {size:,} {unit}: “{shown}”"

    alt = "The highest-scoring words of a text, and the score of each of its sentences."
    note = source.note
    if max("".join(words)) >= "\u0590":  # from Hebrew on, the plot's font cannot set the script
        note += f"\nThe keywords, from the top: {', '.join(words)}"
    return Scene(plot, update, alt, note, place=slider("sentence ranked", 1, len(best)))
