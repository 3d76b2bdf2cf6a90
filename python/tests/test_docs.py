import doctest
import os
import shutil
from pathlib import Path

import pytest

import kopt


def test_the_examples_run(examples):
    shipped = [example for example in examples if "parquet" not in example]
    names = {}
    for example in shipped:
        exec(example, names)  # noqa: S102
    assert len(shipped) >= 4
    assert doctest.testmod(kopt) == (0, 3)


@pytest.mark.skipif(
    "KOPT_REAL_DATA" not in os.environ, reason="needs the folder KOPT_REAL_DATA"
)
@pytest.mark.filterwarnings("ignore::kopt.InputWarning")
def test_the_national_example_gives_its_figures(examples):
    shutil.copy(
        Path(os.environ["KOPT_REAL_DATA"], "files/lithuania-2024/applications.parquet"),
        ".",
    )
    [example] = [example for example in examples if "parquet" in example]
    assert "== 3910" in example and "== 5424" in example
    exec(example, {"kopt": kopt})  # noqa: S102


def test_all_that_is_public_has_a_docstring():
    for name in kopt.__all__:
        item = getattr(kopt, name)
        members = [
            value for key, value in vars(item).items() if not key.startswith("_")
        ]
        assert item.__doc__ and all(
            it.__doc__ for it in members if callable(it) or isinstance(it, property)
        ), name
