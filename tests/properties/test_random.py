"""Laws of the generator. The derived draws are held to the port's own raw outputs."""

import pytest

from properties.definitions import WORD, Draws, rotl
from properties.generated import for_all
from properties.strategies import bounded_draws, chances, outputs, seeds, shuffles


def unmixed(word):
    """The inverse of RNG-2's `mix`."""
    word = (word ^ word >> 16) * pow(0xC2B2AE35, -1, WORD) % WORD
    word = (word ^ word >> 13 ^ word >> 26) * pow(0x85EBCA6B, -1, WORD) % WORD
    return word ^ word >> 16


@pytest.mark.rule("RNG-2")
@pytest.mark.op("seed")
@for_all(seeds)
def test_unmixing_a_state_gives_back_its_seed(port, case):
    """Each word is the mix of the seed plus its own multiple of 0x9E3779B9."""
    words = enumerate(port.ask("seed", **case), 1)
    found = [(unmixed(word) - step * 0x9E3779B9) % WORD for step, word in words]
    port.assert_that(found == [case["seed"]] * 4, "the four words that RNG-2 makes of this seed")


@pytest.mark.rule("RNG-1")
@pytest.mark.op("next")
@for_all(outputs)
def test_outputs_follow_the_recurrence(port, case):
    """Each step is RNG-1, here solved for the new words in terms of the old."""
    (a, b, c, d), values = case["state"], []
    for _ in range(case["count"]):
        values.append(rotl(5 * b % WORD, 7) * 9 % WORD)
        a, b, c, d = a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 9) % WORD, rotl(b ^ d, 11)
    port.assert_answers("next", case, {"values": values, "state": [a, b, c, d]})


@pytest.mark.rule("RNG-3")
@pytest.mark.op("below", "next")
@for_all(bounded_draws)
def test_below_skips_exactly_the_outputs_under_the_threshold(port, case):
    """An output at the threshold is kept, and a bound of 1 still draws."""
    draws = Draws(port, case["state"])
    values = [draws.below(case["bound"]) for _ in range(case["count"])]
    port.assert_answers("below", case, {"values": values, "state": draws.state()})


@pytest.mark.rule("RNG-4")
@pytest.mark.op("chance", "next")
@for_all(chances)
def test_chance_is_one_output_strictly_under_the_probability(port, case):
    """It draws once, even for a probability of 0 or 1."""
    draws = Draws(port, case["state"])
    values = [draws.chance(case["probability"]) for _ in range(case["count"])]
    port.assert_answers("chance", case, {"values": values, "state": draws.state()})


@pytest.mark.rule("RNG-5")
@pytest.mark.op("shuffle", "next")
@for_all(shuffles, share=0.5)
def test_the_shuffle_works_down_from_the_last_position(port, case):
    """It makes one bounded draw for each position but the first."""
    draws = Draws(port, case["state"])
    values = draws.shuffle(case["length"])
    port.assert_answers("shuffle", case, {"values": values, "state": draws.state()})
