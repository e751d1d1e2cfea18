"""Instances built in Python, and written to files."""

import math
import os
import pickle
import tomllib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pdptw
from pdptw import InputError, Instance, Objective, Request, Stop, formats
from pdptw.formats.source import decode
from product.support import INSTANCES

AMOUNTS = st.floats(0, 1e15) | st.integers(0, 99)
NAMES = st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=8) | st.sampled_from(
    ['"""', "[[requests]]", "\x1b[31m", "a\\", "\r\n", "pickup = {"]
)


@st.composite
def instances(draw):
    ids = draw(st.lists(NAMES, max_size=3, unique=True))
    size, has_matrix = 2 * len(ids) + 1, draw(st.booleans())

    def stop(service, label):
        place = (
            [None, None] if has_matrix and draw(st.booleans()) else [-draw(AMOUNTS), draw(AMOUNTS)]
        )
        window = sorted([draw(AMOUNTS), draw(AMOUNTS | st.just(math.inf))])
        return Stop(*place, window, service, label)

    rows = st.lists(st.lists(AMOUNTS, min_size=size, max_size=size), min_size=size, max_size=size)
    return Instance(
        name=draw(NAMES | st.just("")),
        depot=stop(0, None),
        requests=[
            Request(stop(draw(AMOUNTS), each), stop(0, None), draw(AMOUNTS), each) for each in ids
        ],
        capacity=draw(AMOUNTS | st.none()),
        return_to_depot=draw(st.booleans()),
        objective=Objective(draw(AMOUNTS), draw(AMOUNTS)),
        travel_times=draw(rows) if has_matrix else None,
    )


@settings(max_examples=100)
@given(instances())
def test_writing_then_reading_gives_the_instance_back(instance):
    """In both formats; and Python's own TOML reader finds the same name."""
    toml = formats.to_toml(instance)
    for text in (toml, formats.to_json(instance)):
        assert formats.parse(decode(text.encode())) == instance
    assert tomllib.loads(toml)["name"] == instance.name
    assert toml.replace("\n", "").isprintable()


@pytest.mark.parametrize("convert", [list, np.array])
def test_lists_and_arrays_give_the_same_instance_as_a_file(convert):
    """This is two-parcels.toml, column by column."""
    anytime = [0, math.inf]
    built = Instance.from_arrays(
        name="two-parcels",
        coordinates=convert([[0, 0], [3, 4], [1, 9], [6, 8], [5, 2]]),
        windows=convert([[0, 500], [0, 50], anytime, [20, 90], anytime]),
        service=convert([0, 2, 0, 0, 0]),
        loads=convert([4, 7]),
        ids=convert(["A", "B"]),
        capacity=np.int32(10),
    )
    assert built == pdptw.read(INSTANCES / "two-parcels.toml")
    assert pickle.loads(pickle.dumps(built)) == built


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"coordinates": np.zeros((4, 2))}, "need 2N \\+ 1"),
        ({"coordinates": np.zeros((3, 3))}, "vertex 0: coordinates must have 2 entries"),
        ({"coordinates": np.full((3, 2), np.nan)}, "not NaN"),
        ({"coordinates": np.zeros((5003, 2))}, "limit of 2,500"),
        ({"travel_times": np.ones((3, 2))}, "row 0 must have 3 entries"),
        ({"travel_times": np.ones((3, 3), bool)}, "must be a number"),
        ({"travel_times": np.full((3, 3), np.inf, np.float16)}, "must be from 0 to"),
        ({"travel_times": np.ones((3, 3)), "loads": [-1]}, "request 1: load must not be negative"),
        ({"travel_times": np.ones((3, 3)), "capacity": 5}, "loads are required"),
        ({"travel_times": np.ones((3, 3)), "windows": [[2, 1]] * 3}, "before it opens"),
    ],
)
def test_arrays_get_the_checks_of_a_file(arrays, message):
    """Nothing unchecked can reach the compiled code."""
    with pytest.raises(InputError, match=message):
        Instance.from_arrays(**arrays)


def test_an_instance_does_not_change_with_the_array_it_came_from():
    """It keeps a copy, which is read-only."""
    times = np.ones((3, 3))
    instance = Instance.from_arrays(travel_times=times)
    times[0, 1] = 99
    assert pdptw.check(instance, [1, 2]).cost == 2
    with pytest.raises(ValueError, match="read-only"):
        instance.travel_times[0, 1] = 99


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    """The disk fills up just before the end."""

    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "kept.toml").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        pdptw.write(pdptw.generate(2), tmp_path / "kept.toml")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"kept.toml": "old"}
