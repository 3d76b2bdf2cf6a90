import html
import itertools
import json
import pickle
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest

import kopt

CLUBS = ("instances/choices.csv", "--capacities=instances/seats.csv")


def all_matchings(market):
    seats = market.capacities
    for held in itertools.product(
        *([None, *wishes] for wishes in market.preferences.values())
    ):
        if all(held.count(name) <= seats[name] for name in seats):
            yield {
                agent: name
                for agent, name in zip(market.agents, held, strict=True)
                if name
            }


@pytest.mark.parametrize("seed", range(8))
def test_every_rule_agrees_with_enumeration(seed):
    instance = kopt.generate(
        "quality", agents=5, objects=3, capacity=(1, 2), length=2, seed=seed
    ).to_dict()
    market = kopt.Market(instance)
    every, lists = list(all_matchings(market)), market.preferences

    def gains(before, after):
        return sum(
            name in lists[agent][: [*lists[agent], None].index(before.get(agent))]
            for agent, name in after.items()
        )

    def least(allowed):
        return min(
            (
                1 + max(gains(it, other) for other in every)
                for it in every
                if allowed(it)
            ),
            default=None,
        )

    given = every[(37 * seed + 11) % len(every)]
    assert kopt.solve(market).k == least(lambda _: True)
    assert kopt.solve(market, max_size=True).k == least(
        lambda it: len(it) == max(map(len, every))
    )
    assert kopt.solve(market, fix=given).k == least(
        lambda it: given.items() <= it.items()
    )
    assert kopt.solve(market, no_worse_than=given).k == least(
        lambda it: gains(it, given) == 0
    )
    assert kopt.verify(market, given, method="lp").k == least(lambda it: it == given)
    instance["objects"]["o3"] |= {"minimum": 2}
    assert kopt.solve(kopt.Market(instance)).k == least(
        lambda it: list(it.values()).count("o3") >= 2
    )


def test_results_print_and_write_as_the_command_does(clubs, command):
    solution = kopt.solve(clubs)
    assert f"{solution}\n" == command("solve", *CLUBS, "-o", "theirs.csv")
    assert solution.to_dict() == json.loads(command("solve", *CLUBS, "--json"))
    solution.write("ours.csv")
    assert Path("ours.csv").read_bytes() == Path("theirs.csv").read_bytes()
    assert f"{kopt.verify(clubs, 'ours.csv')}\n" == command(
        "verify", CLUBS[0], "ours.csv", CLUBS[1]
    )
    assert (
        str(kopt.compare(clubs)).splitlines()[:4]
        == command("compare", *CLUBS).splitlines()[:4]
    )
    assert solution.effort.seconds > 0


def test_a_given_k_is_decided():
    market = kopt.generate("example-1", agents=6)
    asked = [
        {"k": 6},
        {"k": 5},
        {"fraction": 1},
        {"fraction": Fraction(2, 3)},
        {"fraction": 0.5},
        {"majority": True},
    ]
    answers = [
        kopt.solve(market, **question).status != "infeasible" for question in asked
    ]
    assert answers == [True, False, True, False, False, False]


def test_rules_that_nothing_meets_give_a_reason():
    market = kopt.read({"ada": ["Clay"]}, capacities={"Clay": 4}, minimum=2)
    solution = kopt.solve(market)
    assert (solution.status, solution.k, solution.matching) == (
        "infeasible",
        None,
        None,
    )
    assert "needs 2" in solution.reason and solution.to_pandas().empty


def test_a_rule_that_the_market_was_read_with_binds():
    market = kopt.read(
        {"ada": ["Clay", "Film"]}, fix={"ada": "Film"}, outcome=[("ada", "Film")]
    )
    assert kopt.solve(pickle.loads(pickle.dumps(market))).matching == {"ada": "Film"}
    assert kopt.verify(market).k == kopt.compare(market)["actual"].k == 2
    with pytest.raises(kopt.InputError, match="ada"):
        kopt.verify(market, {"ada": "Clay"})


def test_both_roommates_of_a_pair_are_keys():
    market = kopt.read("instances/roommates.json")
    solution = kopt.solve(market)
    assert all(
        solution.matching[partner] == agent
        for agent, partner in solution.matching.items()
    )
    assert (
        kopt.verify(market, solution.matching).k
        == kopt.verify(market, solution.to_pandas()).k
        == solution.k
    )


def test_a_matching_comes_back_in_every_form(clubs):
    solution = kopt.solve(clubs)
    padded = {agent: solution.matching.get(agent) for agent in clubs.agents}
    forms = [
        solution,
        solution.to_dict(),
        padded,
        padded.items(),
        pd.Series(padded),
        solution.to_polars(),
    ]
    assert [kopt.verify(clubs, form).k for form in forms] == [solution.k] * len(forms)
    with pytest.raises(kopt.InputError, match="the result does not hold"):
        kopt.verify(clubs, solution.to_dict() | {"k": 1})


def test_an_agent_may_be_called_matching():
    market = kopt.Market(
        {"model": "house-allocation", "agents": {"matching": ["Clay"]}}
    )
    assert kopt.verify(market, {"matching": "Clay"}).k == 1


def test_tables_have_a_row_for_everyone_and_whole_ranks():
    market = kopt.Market(
        {"model": "house-allocation", "agents": {"=ada": ["Clay"], "bo": []}}
    )
    frame = kopt.solve(market).to_pandas()
    assert (
        list(frame.columns) == ["Agent", "Object", "Rank"]
        and frame["Rank"].dtype == "Int64"
    )
    assert kopt.solve(market).to_polars().rows() == [
        ("=ada", "Clay", 1),
        ("bo", None, None),
    ]


def test_a_comparison_has_a_row_and_a_matching_for_each_method():
    market = kopt.read("instances/schools.json")
    comparison = kopt.compare(
        market, methods=["deferred-acceptance", "min-k", "stable-partition"]
    )
    assert (
        comparison.omitted == {"stable-partition": "not-applicable"}
        and "min-k" in comparison
    )
    assert [
        kopt.verify(market, row.matching).k for row in comparison
    ] == comparison.to_polars()["k"].to_list()
    assert (
        comparison["deferred-acceptance"].blocking_pairs == 0
        and comparison["min-k"].k == 68
    )
    assert pickle.loads(pickle.dumps(comparison)) == comparison


def test_a_report_shows_inline_and_keeps_names_as_text():
    market = kopt.Market(
        {"model": "house-allocation", "agents": {"a": ["<b>Clay"], "b": ["<b>Clay"]}}
    )
    page = kopt.report(market, {"a": "<b>Clay"}, title='"Clubs"')
    assert "<b>Clay" not in page.html and page.finding == str(page)
    assert (
        html.unescape(page._repr_html_().split('srcdoc="')[1].split('"')[0])
        == page.html
    )


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"k": 0}, "`k` must be a whole number from 1"),
        ({"k": 2, "majority": True}, "only one of"),
        ({"fraction": "3/2"}, "expected a number above 0"),
        ({"time_limit": float("nan")}, "`time_limit` must be"),
        ({"gap": 101}, "`gap` must be"),
        ({"threads": 1.5}, "`threads` must be"),
        ({"seed": -1}, "`seed` must be"),
        ({"formulation": "fast"}, "expected one of"),
        ({"stable": True}, "stability has no meaning"),
        ({"fix": {"nobody": "Clay"}}, '<fix>: the market has no agent "nobody"'),
        ({"fix": ["ada"]}, "a matching is"),
    ],
)
def test_a_bad_question_is_named(clubs, keywords, cause):
    with pytest.raises(kopt.InputError) as caught:
        kopt.solve(clubs, **keywords)
    assert cause in str(caught.value)


def test_a_proof_is_checked_here_and_by_the_command(command):
    market = kopt.read("instances/schools.json")
    solution = kopt.solve(market, max_size=True, proof="k.proof")
    solution.write("k.json")
    assert Path("k.proof").read_bytes() == solution.proof
    printed = command("verify", "instances/schools.json", "k.json", "--proof=k.proof")
    assert f"{kopt.verify(market, solution, proof=solution.proof)}\n" == printed
    assert kopt.verify(market, "k.json", proof="k.proof").k == solution.k
    with pytest.raises(
        kopt.InputError, match=r"<proof>, line \d+: the proof does not hold"
    ):
        kopt.verify(market, solution, proof=solution.proof[:-4])
    with pytest.raises(
        kopt.InputError, match="cannot write a proof for the cores engine"
    ):
        kopt.solve(
            kopt.read("instances/marriage.json"), proof=True, formulation="cores"
        )
    with pytest.raises(OSError, match="folder does not exist"):
        kopt.solve(market, proof="nowhere/k.proof")


def test_that_nothing_meets_the_rules_is_proven():
    market = kopt.read({"ada": ["Clay"]}, capacities={"Clay": 4}, minimum=2)
    solution = kopt.solve(market, proof=True)
    assert (
        str(kopt.verify(market, solution, proof=solution.proof))
        == "The proof holds: no matching meets the rules."
    )


@pytest.mark.parametrize("agents", [6, 7])
def test_a_float_asks_for_the_fraction_that_it_stands_for(agents):
    market = kopt.generate("example-1", agents=agents)
    assert kopt.solve(market, fraction=5 / agents) == kopt.solve(
        market, fraction=f"5/{agents}"
    )
    assert (
        kopt.solve(market, fraction=5 / agents).status
        == kopt.solve(market, fraction=1e-5).status
        == "infeasible"
    )
    assert (
        kopt.solve(market, fraction=0.999999999).status
        == kopt.solve(market, fraction=1.0).status
        == "feasible"
    )


def test_an_argument_of_the_wrong_kind_is_named(clubs):
    proven = kopt.solve(clubs, proof=True)
    for call, cause in [
        (
            lambda: kopt.solve(clubs, max_size="False"),
            "`max_size` must be True or False",
        ),
        (lambda: kopt.solve(clubs, progress=True), "`progress` must be a function"),
        (lambda: kopt.verify(clubs, proven, proof=True), "`proof` must be a proof"),
        (
            lambda: kopt.verify(clubs, proven.matching, proof=proven.proof),
            "give the Solution",
        ),
    ]:
        with pytest.raises(kopt.InputError, match=cause):
            call()
    assert kopt.verify(clubs, proven.to_dict(), proof=proven.proof).k == proven.k


def test_verify_holds_a_matching_to_the_pairs_that_the_market_fixes():
    market = kopt.read(
        {"ada": ["Clay", "Film"], "bo": ["Judo"]}, fix={"ada": "Film", "bo": None}
    )
    assert kopt.verify(market, {"ada": "Film", "bo": "Judo"}).k == 2
    with pytest.raises(kopt.InputError, match="ada"):
        kopt.verify(market, {"ada": "Clay"})


def test_verify_answers_for_a_given_k_and_names_the_rules():
    agents = {"ada": ["Film", "Clay"], "ben": ["Clay", "Film"]}
    market = kopt.Market({"model": "house-allocation", "agents": agents})
    solution = kopt.solve(market, fix={"ada": "Clay"}, proof="r.proof")
    assert kopt.verify(market, solution).is_k_stable is None
    assert kopt.verify(market, solution, k=3).is_k_stable is True
    assert kopt.verify(market, solution, majority=True).is_k_stable is False
    with open("r.proof", "rb") as proof:
        verification = kopt.verify(market, solution, proof=proof)
    assert verification.rules == ("fix",)
    assert "Rules: 1 fixed pair." in str(verification)


def test_the_pickles_of_0_1_1_open_whole():
    released = Path(__file__).parents[2] / "tests/released/0.1.1/all.pickle"
    market, solution, verification, comparison = pickle.loads(released.read_bytes())
    assert kopt.solve(market).k == solution.k == comparison["min-k"].k
    assert kopt.verify(market, solution, proof=solution.proof).k == verification.k
    assert (verification.rules, verification.is_k_stable) == ((), None)
    assert str(solution.k) in str(solution) and len(solution.to_pandas()) > 0


@pytest.mark.parametrize("name", ["marriage", "roommates"])
def test_a_two_sided_bound_is_proven(name):
    market = kopt.read(f"instances/{name}.json")
    solution = kopt.solve(market, max_size=True, proof=True)
    verification = kopt.verify(market, solution, proof=solution.proof)
    assert f"has a k below {solution.k}" in str(verification)


def test_the_limits_the_curve_and_the_gains():
    market = kopt.read("instances/schools.json")
    curve = kopt.tradeoff(market, points=5)
    assert curve.complete and list(curve.to_pandas()["placed"])[-1] == 188
    for point in curve.points:
        assert kopt.solve(market, min_placed=point.placed).k == point.k
    limited = kopt.read("instances/schools.json", max_rank=2)
    solution = kopt.solve(limited, proof=True)
    assert solution.k == kopt.solve(market, max_rank=2).k
    verification = kopt.verify(market, solution, proof=solution.proof)
    assert verification.rules == ("max_rank",)
    assert set(verification.gains.values()) == {"always", "sometimes", "never"}
    with pytest.raises(kopt.InputError, match="below the limit"):
        kopt.verify(limited, kopt.solve(market).matching)
