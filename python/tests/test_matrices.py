"""Markets from matrices, the types of the keywords, and the words of errors."""

import numpy as np
import pytest

import kopt
from kopt import _native
from kopt._keywords import ReadKeywords


def test_scores_and_orders_give_the_same_marriage():
    left = np.array([[0.9, 0.1, np.nan], [0.5, 0.5, 0.7]])
    right = np.array([[1, 2], [2, 1], [np.nan, 0]])
    market = kopt.Market.from_scores(left, right)
    assert market.model == "marriage"
    assert market.preferences == {"0": ["0", "1"], "1": ["2", ["0", "1"]]}
    orders = np.array([[1, 0], [0, 1], [1, -1]])
    assert kopt.Market.from_orders([[0, 1], [2, [0, 1]]], orders) == market


def test_the_model_and_the_capacities_can_be_given():
    houses = kopt.Market.from_orders([[1], [1, 0]], capacities=np.array([2, 1, 4]))
    assert houses.capacities == {"0": 2, "1": 1, "2": 4}
    colleges = kopt.Market.from_scores(
        [[1], [1]], [[3, 4]], model="college-admission", capacities=2
    )
    assert colleges.to_dict()["colleges"] == {
        "0": {"capacity": 2, "preferences": ["1", "0"]}
    }
    rooms = kopt.Market.from_scores(
        [[9, 1, 2], [1, 9, 1], [2, 3, 9]], model="roommates"
    )
    assert rooms.preferences == {"0": ["2", "1"], "1": [["0", "2"]], "2": ["1", "0"]}


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda: kopt.Market.from_scores(np.ones((2, 3)), np.ones((2, 3))),
            "3 columns",
        ),
        (lambda: kopt.Market.from_scores([[1, "a"]]), "not a score"),
        (lambda: kopt.Market.from_scores([1, 2]), "a row for each"),
        (lambda: kopt.Market.from_orders([[1, 2]], [[0], [0]]), "there is no 2"),
        (lambda: kopt.Market.from_orders([[0.5]]), "not an index"),
        (lambda: kopt.Market.from_scores([[1, 2]], capacities=[1]), "1 numbers for 2"),
        (lambda: kopt.read(np.eye(3), priorities=np.eye(3)), "from_scores"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused(make, cause):
    with pytest.raises(kopt.InputError, match=cause):
        make()


def test_every_flag_is_a_keyword_with_a_type():
    flags = {flag.replace("-", "_") for flag, _ in _native.reading_flags()}
    assert set(ReadKeywords.__annotations__) == flags


def test_the_users_words_are_never_taken_for_flags():
    market = kopt.read([["Name", "Choice 1"], ["ada", "Capture the flag --strict"]])
    assert market.interpretation.endswith("ada: Capture the flag --strict")


def test_each_reading_is_a_set_of_keywords():
    grid = [["Name", "Kiln", "Loom"], ["ines", 1, 2], ["omar", 2, 1]]
    assert kopt.readings(grid)[0] == ({"layout": "rank-grid"}, "ines: Kiln > Loom")
    market = kopt.read(
        grid, layout="rank-grid", forbid=[("ines", "Kiln"), ("ines", "Loom")]
    )
    assert market.preferences == {"ines": [], "omar": ["Loom", "Kiln"]}
