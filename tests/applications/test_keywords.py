import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose

from nla_course import datasets
from nla_course.applications import keywords


@pytest.mark.parametrize(
    "marked",
    [
        "Mr. President met Dr. Li and Mrs. Ode.|They spoke.",
        "It rose by 3.5 percent.|Then it fell to 3.|Nobody knew why.",
        "J. R. R. Tolkien wrote it.|Franklin D. Roosevelt did not.",
        "The U.S. Army left the U.S.|It came back.",
        "See Fig. 3 and Eq. 4, e.g. The Proof.|Done.",
        "Take plums, pears, etc.|The rest can stay.",
        'He said "Stop."|"Why?" she asked.|(Nobody knew.)|Odd!',
        "Wait... what?|Visit example.org now.",
        "It is known.[12]|Östen said no.|Smith agreed.",
        "1. Mix it.|2. Bake it.",
        "Er rief: »Komm.«|Sie kam.|„Gut.“|»Ja«, sagte er.",
        "Am 3. Oktober kam z.B. Anna.|Sie blieb.",
        "Im 20. Jahrhundert gab es z. B. Radios.|Sie blieben.",
        "А. С. Пушкин писал стихи.|Он жил в Москве.",
        "« Viens. »|Elle vint.",
        "Vi såg bl.a. Lund.|”Vad fint!”|– Ja.",
        "यह किताब है।|वह कलम है।",
        "هل أنت هنا؟|نعم.",
    ],
)
def test_sentence_boundaries(marked):
    assert keywords.split_sentences(marked.replace("|", " ")) == marked.split("|")


@pytest.mark.parametrize(
    "marked", ["今天下雨。|他说：“走吧！”|好吗？", "「行こう。」と言った。|「はい。」|雨だ。"]
)
def test_sentences_with_no_space_between_them(marked):
    assert keywords.split_sentences(marked.replace("|", "")) == marked.split("|")


@pytest.mark.parametrize(
    ("text", "word", "count"),
    [
        ("Han såg en älg och hon såg älgen. Älgarna som stod där var inte hans.", "älg", 3),
        ("Der Hund und die Katze sind hier. Wir sehen, dass die Hunde nicht bellen.", "hund", 2),
        (
            "L'arbre est dans le jardin. C'est un arbre qu'il aime, et les arbres sont là.",
            "arbre",
            3,
        ),
        ("Он видел кошку, и она была там. Эта кошка не его, но кошки это знают.", "кошку", 3),
        ("यह किताब मेरी है। उस किताब में एक कहानी है।", "किताब", 2),
        ("İnsan bir şey için burada. Bu insan ve o insanlar da değil.", "insan", 3),
    ],
)
def test_a_language_is_recognized_and_its_function_words_are_dropped(text, word, count):
    A, words, _ = keywords.term_sentence_matrix(text)
    assert keywords.rank(text).keywords(1)[0][0] == word
    assert A.toarray()[words.index(word)].sum() == count


def test_a_chosen_language_brings_its_function_words():
    assert keywords.term_sentence_matrix("Och älgen.", language="swedish").words == ["älgen"]
    assert keywords.term_sentence_matrix("Och älgen.").words == ["och", "älgen"]


@pytest.mark.parametrize(
    ("text", "caveat", "word"),
    [
        ("矩阵的秩很重要。我们研究矩阵。", "Chinese is not fully supported", "矩阵"),
        ("行列はベクトルです。これも行列です。", "Japanese is not fully supported", "行列"),
        ("Вона читає свої книги. Її книги цікаві.", "Ukrainian is not fully supported", "книги"),
        ("Það er köttur. Það sefur, það malar.", "Icelandic is not fully supported", "það"),
        ("Mae'r gath wen yn cysgu yn yr ardd heddiw. " * 5, "not recognized", "yn"),
    ],
)
def test_an_unsupported_language_is_named(text, caveat, word):
    with pytest.warns(UserWarning, match=caveat):
        assert keywords.rank(text).keywords(1)[0][0] == word


def test_line_breaks_join_and_blank_lines_split():
    assert keywords.split_sentences("Title\r\n\r\nOne\r\nline.") == ["Title", "One line."]


def test_words_are_shown_and_stems_are_counted():
    text = "Computing isn’t what it's about. The nation’s computers compute; computers in 1941."
    A, words, _ = keywords.term_sentence_matrix(text)
    assert words == ["computers", "nation"]
    assert A.toarray().tolist() == [[1, 3], [0, 1]]


def test_another_language():
    found = keywords.term_sentence_matrix(
        "Die Katzen. Die Katze.", stop_words=["Die"], language="german"
    )
    assert (found.words, found.A.toarray().tolist()) == (["katzen"], [[1, 1]])


@pytest.mark.parametrize("normalize", [False, True])
def test_scores_are_lapacks_leading_singular_vectors(normalize):
    matrix = keywords.term_sentence_matrix(datasets.speech())
    A = matrix.A.toarray()
    if normalize:
        A /= np.maximum(np.linalg.norm(A, axis=0), 1)
    U, S, Vh = np.linalg.svd(A, full_matrices=False)
    sign = np.sign(U[:, 0].sum())
    ranking = keywords.rank(matrix, normalize=normalize)
    assert_allclose(ranking.sigma, S[0])
    assert_allclose(ranking.word_scores, sign * U[:, 0], atol=1e-12)
    assert_allclose(ranking.sentence_scores, sign * Vh[0], atol=1e-12)
    assert {"nation", "war", "freedom"} < dict(ranking.keywords(10)).keys()
    assert ranking.key_sentences(1)[0][0] == matrix.sentences[np.argmax(sign * Vh[0])]


@pytest.mark.parametrize(
    "text", ["Cats.", "Cats purr.", "Cats. Cats.", "Cats. Dogs. Mice.", "Cats purr. It is. Dogs."]
)
@pytest.mark.parametrize("normalize", [False, True])
def test_tiny_and_disconnected_texts(text, normalize):
    ranking = keywords.rank(text, normalize=normalize)
    A = keywords.term_sentence_matrix(text).A.toarray()
    A /= np.maximum(np.linalg.norm(A, axis=0), 1) if normalize else 1
    assert_allclose(ranking.sigma, np.linalg.norm(A, 2))
    assert_allclose(A @ ranking.sentence_scores, ranking.sigma * ranking.word_scores, atol=1e-12)


def test_a_text_of_100_000_words_stays_sparse():
    rows = np.random.default_rng(0).integers(0, 5000, (10_000, 10))
    text = " ".join(" ".join(f"W{i}" for i in row) + "." for row in rows)
    matrix = keywords.term_sentence_matrix(text)
    assert matrix.A.shape == (5000, 10_000)
    tracemalloc.start()
    keywords.rank(matrix, normalize=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 5000 * 10_000 / 20


def test_bad_input():
    for text in ("", "It is 42."):
        with pytest.raises(ValueError, match="no words"):
            keywords.rank(text)
    with pytest.raises(ValueError, match="read_text"):
        keywords.rank(b"Cats.")
    with pytest.raises(ValueError, match="unknown language"):
        keywords.term_sentence_matrix("Cats.", language="elvish")
