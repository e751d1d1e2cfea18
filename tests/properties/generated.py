"""Checking a law on many cases.

A family builds the arguments of an operation from a source of randomness and a size. Hypothesis
drives it first, so that a failure shrinks. Then it is run up a fixed ladder of sizes, so that
long input and the sizes where machine words run out are reached under every seed.
"""

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from hypothesis import given, seed, settings
from hypothesis import strategies as st


@dataclass(frozen=True)
class Family:
    """Up to the size `small`, Hypothesis makes every choice; above it, only the size and a seed.

    With a `skew` above 1 the ladder has more rungs near its foot, for cases that are costly.
    """

    build: Callable
    low: int
    small: int
    high: int
    edges: tuple = ()
    skew: int = 1

    def ladder(self, rungs):
        span = self.high - self.low
        sizes = [self.low + round(span * (k / rungs) ** self.skew) for k in range(rungs + 1)]
        return sorted([*sizes, *self.edges])

    def strategy(self):
        tiny = st.builds(
            self.build, st.randoms(use_true_random=False), st.integers(self.low, self.small)
        )
        seeded = st.integers(0, 2**32).map(Random)
        return tiny | st.builds(self.build, seeded, st.sampled_from(self.ladder(self.high)))

    def check(self, law, key, share=1):
        """Call `law` on cases; `share` scales the number that the profile asks for."""
        count = max(2, round(settings().max_examples * share))

        @seed(key)
        @settings(max_examples=max(2, min(count, settings().max_examples) // 2))
        @given(self.strategy())
        def search(case):
            law(case)

        search()
        random = Random(key)
        for size in self.ladder(count):
            law(self.build(random, size))


def family(**sizes):
    return lambda build: Family(build, **sizes)


def for_all(cases, share=1):
    """Make a test of a law, whose last parameter, `case`, is then filled from the family."""

    def decorate(law):
        @functools.wraps(law)
        def test(port, **parameters):
            cases.check(lambda case: law(port, **parameters, case=case), port.seed, share)

        test.__signature__ = inspect.Signature([*inspect.signature(law).parameters.values()][:-1])
        return test

    return decorate
