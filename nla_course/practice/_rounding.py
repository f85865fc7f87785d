"""The exercises of the start page."""

from numpy.random import Generator

from nla_course.practice.machinery import Option, ProblemKind, Question, Variant, tex

exact_comparisons = Question(
    "Python is asked whether `0.1 + 0.2 == 0.3`, and whether `1 + 1e-17 == 1`. What does it say?",
    Option("True, then False", "That is so on paper. But a computer keeps only so many digits."),
    Option(
        "True both times",
        "The tiny term does vanish. But are tenths stored exactly, when the digits are binary?",
    ),
    Option(
        "False, then True",
        "On paper it is the other way round. But each number, and then each sum, is rounded.",
        right=True,
    ),
)


@ProblemKind
def float_gap(rng: Generator) -> Variant:
    power = int(rng.integers(5, 14))
    x = int(2**power * rng.uniform(1.1, 1.9))
    gap = 2.0 ** (power - 10)
    return Variant(
        question="In float16, eps is $2^{-10}$, and the gap between floats doubles at each power "
        f"of two. How wide is it at $x = {x}$?",
        answer=gap,
        solution=f"From 1 to 2 the gap is eps. Our $x$ lies between $2^{{{power}}}$ and "
        f"$2^{{{power + 1}}}$, so the gap has doubled {power} times, to ${tex(gap)}$.",
        slips={
            "That is the gap between 1 and 2. It grows with $x$.": 2.0**-10,
            "That is the largest rounding error, which is half the gap.": gap / 2,
            "Take the power of two below $x$, not the one above.": 2 * gap,
            "Close, but the gap grows in steps. It is the same from one power of two to the "
            "next.": x * 2.0**-10,
        },
        nudge="Between which two powers of two does $x$ lie?",
    )
