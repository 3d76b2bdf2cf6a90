import io
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import kopt

SEATS = {"101": 1, "102": 2}
FORM = {
    "Name": ["ada", "bo", "cy"],
    "Choice 1": [101, 101, 102],
    "Choice 2": [102, None, 101],
}
LISTS = {"ada": ["101", "102"], "bo": ["101"], "cy": ["102", "101"]}
CSV = "Name,Choice 1,Choice 2\nada,101,102\nbo,101,\ncy,102,101\n"


@pytest.mark.parametrize(
    "source",
    [
        pd.DataFrame(FORM),
        pd.DataFrame(FORM).convert_dtypes(),
        pd.DataFrame(FORM).set_index("Name"),
        pd.DataFrame(FORM, index=[7, 3, 9]),
        pl.DataFrame(FORM),
        pl.LazyFrame(FORM),
        pl.DataFrame(FORM).to_arrow(),
        [list(FORM), *zip(*FORM.values(), strict=True)],
        pd.DataFrame(FORM).to_dict("records"),
        CSV.encode(),
        io.StringIO(CSV),
        {"ada": [101, np.int64(102)], "bo": ("101",), "cy": np.array([102, 101])},
    ],
    ids=lambda source: type(source).__name__,
)
def test_every_kind_of_source_gives_the_same_market(source):
    market = kopt.read(source, capacities=SEATS)
    assert (market.model, market.preferences, market.capacities) == (
        "house-allocation",
        LISTS,
        SEATS,
    )
    assert (market.agents, market.objects) == (list(LISTS), list(SEATS))


@pytest.mark.parametrize(
    "seats",
    [
        pd.Series(SEATS),
        {101: np.int32(1), 102: 2.0},
        pl.DataFrame({"Room": [101, 102], "Seats": [1, 2]}),
    ],
)
def test_capacities_come_in_any_form(seats):
    assert kopt.read(pd.DataFrame(FORM), capacities=seats).capacities == SEATS


def test_a_grid_takes_its_names_from_the_index():
    grid = pd.DataFrame(
        {"Clay": [1, 2], "Film": [2, np.nan], "Judo": [2, 1]}, index=["ada", "bo"]
    )
    assert kopt.read(grid, layout="rank-grid").preferences == {
        "ada": ["Clay", ["Film", "Judo"]],
        "bo": ["Judo", "Clay"],
    }


def test_an_index_of_numbers_that_might_be_names_is_asked_about():
    grid = pd.DataFrame(
        [[1, 2, 3], [2, 1, 3], [3, 1, 2]], columns=list("XYZ"), index=[101, 205, 307]
    )
    with pytest.raises(kopt.InputError, match="rename_axis"):
        kopt.read(grid, layout="rank-grid")
    assert kopt.read(grid.rename_axis("id"), layout="rank-grid").preferences["307"] == [
        "Y",
        "Z",
        "X",
    ]
    seats = pd.DataFrame({"Seats": {101: 1, 102: 2}})
    with pytest.raises(kopt.InputError, match="<capacities>: the index"):
        kopt.read(pd.DataFrame(FORM), capacities=seats)
    assert (
        kopt.read(pd.DataFrame(FORM), capacities=seats.rename_axis("id")).capacities
        == SEATS
    )
    filtered = pd.DataFrame(FORM | {"Name": [5, 6, 7]})[1:]
    assert kopt.read(filtered, name_column="Name").preferences == {
        "6": LISTS["bo"],
        "7": LISTS["cy"],
    }


def test_the_numbers_of_a_frames_columns_are_no_person():
    frame = pd.DataFrame(zip(*FORM.values(), strict=True))
    assert kopt.read(frame, header_row=0, layout="choices").preferences == LISTS


def test_keywords_take_lists_and_mappings():
    pairs = pd.DataFrame(
        [
            ("ada", "Law", "day", 1, True, 1, True),
            ("ada", "Law", "night", 2, True, 1, False),
            ("bo", "Law", "day", 1, True, 2, False),
            ("cy", "Art", "day", 1, False, 1, False),
            ("di", "Art", "day", 1, True, 3, False),
        ],
        columns=["who", "course", "form", "rank", "valid", "round", "got"],
    )
    columns = {
        "name_column": "who",
        "choice_columns": ["course", "form"],
        "rank_column": "rank",
    }
    market = kopt.read(
        pairs,
        where={"valid": True, "round": [1, 2]},
        outcome_column="got",
        strict=False,
        **columns,
    )
    assert market.preferences == {"ada": ["Law day", "Law night"], "bo": ["Law day"]}
    assert market.outcome == {"ada": "Law day"}
    assert kopt.read(pairs, where=["valid=True", "round!=3"], **columns) == market


def test_a_market_is_the_commands_and_survives_json_and_pickle(clubs, command):
    clubs.write("clubs.json")
    assert Path("clubs.json").read_text() == command(
        "import", "instances/choices.csv", "--capacities=instances/seats.csv"
    )
    assert clubs == kopt.read(Path("clubs.json")) == kopt.Market(clubs.to_dict())
    copy = pickle.loads(pickle.dumps(clubs))
    assert (copy, copy.interpretation, str(kopt.solve(copy))) == (
        clubs,
        clubs.interpretation,
        str(kopt.solve(clubs)),
    )


def test_a_generated_market_is_the_commands(command):
    market = kopt.generate(
        "quality", agents=30, capacity=(2, 4), length=3, single_tie=True, seed=5
    )
    printed = command(
        "generate",
        "quality",
        "-n30",
        "--capacity=2-4",
        "--length=3",
        "--single-tie",
        "--seed=5",
    )
    assert market == kopt.read(printed.encode())


def test_an_error_has_its_place_and_its_cause():
    with pytest.raises(ValueError, match="did you mean") as caught:
        kopt.Market(
            {
                "model": "house-allocation",
                "agents": {"ada": [], "bo": ["Cly"]},
                "objects": {"Clay": {}},
            }
        )
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.file, error.place) == (
        kopt.InputError,
        "<market>",
        "['agents']['bo']",
    )
    assert str(error) == f"<market>, ['agents']['bo']: {error.cause}"
    with pytest.raises(kopt.InputError) as caught:
        kopt.read(
            pd.DataFrame(FORM), capacities=[["Room", "Seats"], [101, 1], [102, -2]]
        )
    assert (caught.value.file, caught.value.place) == (
        "<capacities>",
        'line 3, column "Seats"',
    )


def test_advice_is_keywords_that_work():
    twice = [["Name", "Choice 1"], ["--ada", "Clay"], ["bo", "Film"], ["--ada", "Film"]]
    with pytest.raises(kopt.InputError, match="add: repeated='last'") as caught:
        kopt.read(twice)
    assert '"--ada"' in caught.value.cause
    lists = [
        kopt.read(twice, **keywords).preferences for keywords in caught.value.advice
    ]
    assert [it.get("--ada") for it in lists] == [["Film"], ["Clay"], None]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kopt.read("missing.csv"), "missing.csv: "),
        (lambda: kopt.read(CSV.encode(), capacitys=2), "did you mean `capacity`"),
        (
            lambda: kopt.read(CSV.encode(), layout="grid"),
            "for `layout`: expected one of",
        ),
        (
            lambda: kopt.read(CSV.encode(), capacities_from_outcome=True),
            "`capacities_from_outcome` needs `outcome=...`",
        ),
        (
            lambda: kopt.read("instances/houses.json", unlisted="last"),
            "`unlisted='last'` does not apply",
        ),
        (lambda: kopt.read(7), "expected a path"),
        (lambda: kopt.read([["Name", "Choice 1"], ["\ud800", "Clay"]]), "not Unicode"),
        (
            lambda: kopt.read(pd.DataFrame({"Name": ["a"], "Choices": [["X", "Y"]]})),
            "line 2, column 2: a cell",
        ),
        (
            lambda: kopt.read(pl.DataFrame({"Name": ["a"], "Choices": [["X", "Y"]]})),
            "line 2, column 2: a cell",
        ),
        (
            lambda: kopt.read(pd.DataFrame({("rank", "X"): [1]}, index=["a"])),
            "line 1, column 2: a cell",
        ),
        (lambda: kopt.read(CSV.encode(), where={"Name": []}), "leaves no rows"),
        (
            lambda: kopt.read(CSV.encode(), choice_columns={"Choice 1", "Choice 2"}),
            "a set has no order",
        ),
        (lambda: kopt.read(CSV.encode(), choice_columns=["a, b", "c"]), "has a comma"),
        (lambda: kopt.read(CSV.encode(), capacity=SEATS), "go in `capacities`"),
        (
            lambda: kopt.read(CSV.encode(), capacities={"101": np.inf}),
            "a finite number",
        ),
        (lambda: kopt.read(CSV.encode()).write("market.csv"), "must end in .json"),
        (lambda: kopt.Market([]), "an instance is a mapping"),
        (
            lambda: kopt.Market({"model": "roommates", "agents": {"a": {"b", "c"}}}),
            "a set has no order",
        ),
        (
            lambda: kopt.Market({"model": "roommates", "agents": {"a": [object()]}}),
            "not object",
        ),
        (lambda: kopt.generate("uniform", agents=3), "expected one of impartial"),
        (lambda: kopt.generate("impartial"), "`agents` is missing"),
        (
            lambda: kopt.generate("impartial", agents=3, correlation=0.5),
            "takes no `correlation`",
        ),
    ],
)
def test_bad_input_is_named_without_flags(call, cause):
    with pytest.raises(kopt.InputError) as caught:
        call()
    assert cause in str(caught.value) and "--" not in str(caught.value)


def test_a_repair_is_a_warning_at_the_callers_line():
    instance = {"model": "house-allocation", "agents": {"ada": ["Clay", "Clay"]}}
    with pytest.warns(kopt.InputWarning, match="the first place counts") as caught:
        assert kopt.Market(instance).preferences == {"ada": ["Clay"]}
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(kopt.InputError, match="which `strict` forbids"):
        kopt.Market(instance, strict=True)


def test_neither_pandas_nor_polars_is_needed():
    script = (
        "import sys; sys.modules.update(pandas=None, polars=None, numpy=None, pyarrow=None); import kopt;"
        "print(kopt.solve(kopt.read([['Name', 'Choice 1'], ['a', 'X'], ['b', 'X']], capacities={'X': 1})).k)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "2\n"
