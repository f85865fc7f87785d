"""The exercises of the optional lesson on fast and exact QR."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.random import Generator

from nla_course.checking._properties import array
from nla_course.checking._steps import Case, Fault
from nla_course.practice.machinery import Option, ProblemKind, Question, Task, Variant, factor, tex

time_of_a_block = Question(
    r"$C$ is $1000 \times 1000$. How long do 32 reflectors in one go take, compared with one?",
    Option(
        "A 32nd of the time",
        "That might be the time for each reflector. The block still has to go through all of $C$.",
    ),
    Option(
        "Hardly longer, or a few times as long",
        "The extra flops are mostly done in time that would be spent waiting for memory.",
        right=True,
    ),
    Option(
        "32 times as long",
        "The flops do grow 32 times. But what is the processor doing for most of the time, with "
        "one reflector?",
    ),
)


@ProblemKind
def join_reflectors(rng: Generator) -> Variant:
    u = np.array([1, *rng.integers(-2, 3, 2)])
    w = np.array([0, 1, rng.integers(-2, 3)])
    first, second = 2 / (u @ u), 2 / (w @ w)
    corner = -first * (u @ w) * second
    T = np.array([[first, corner], [0, second]])
    return Variant(
        question=f"Two reflectors have $u_1 = {tex(u)}$ and $u_2 = {tex(w)}$. Find the "
        r"$2 \times 2$ matrix $T$ with $H_1H_2 = I - VTV^T$.",
        answer=T,
        solution=rf"On the diagonal stand $\beta_1 = 2/u_1^Tu_1 = {tex(first)}$ and "
        rf"$\beta_2 = {tex(second)}$. The corner is $-\beta_1(u_1^Tu_2)\beta_2 = "
        rf"-{tex(first)} \cdot {factor(u @ w)} \cdot {tex(second)}$. So $T = {tex(T)}$.",
        slips={
            "That leaves out the cross term of the product.": np.diag([first, second]),
            "The corner has a minus sign, since $VTV^T$ is subtracted.": T * [[1, -1], [1, 1]],
            "That is the $T$ of $H_2H_1$.": T.T,
            r"Each $\beta$ is $2/u^Tu$, with a 2.": T * [[1 / 2, 1 / 4], [1, 1 / 2]],
        },
        nudge=r"In the proof, take $T_1 = \beta_1$ and $T_2 = \beta_2$.",
    )


def _sums(rng: Generator) -> Iterator[Case]:
    for values in [1e16, 1.0, -1e16], [1.0, 1e17, 2.0, -1e17], [3.0, 1e18, -1e18, 0.5]:
        yield Case("small terms among large ones that cancel", {"values": values})
    large = 1e12 * rng.normal(size=20)
    mixed = rng.permutation([*large, *-large, *rng.random(10)])
    yield Case("fifty terms", {"values": mixed.tolist()})


def _verify_sum(case: Case, value: Any) -> None:
    values = case.args["values"]
    got, wanted = float(array(value, "the sum", ())), math.fsum(values)
    if abs(got - wanted) > 1e-14 * wanted:
        symptom = f"The sum is {got:.16g} and should be {wanted:.16g}."
        if got == np.cumsum(values)[-1]:
            raise Fault(
                symptom,
                "The plain sum gives the same. An error that is added to a large number is lost "
                "again, so add up the errors apart from the total.",
            )
        raise Fault(symptom)


careful_sum = Task(_sums, _verify_sum, advice=("Is every error kept, and added only at the end?",))
