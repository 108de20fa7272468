"""Real output against the JSON Schema that the command prints."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from jsonschema import Draft202012Validator

BRIEFLY = ["--iterations=100", "--threads=1", "--bound=quick", "--json"]


def closed(schema: Any) -> Any:
    """The schema lets later releases add fields, but this one must describe all that it writes."""
    if not isinstance(schema, dict):
        return schema
    shut = {"additionalProperties": False} if "required" in schema else {}
    return shut | {key: closed(value) for key, value in schema.items()}


@pytest.fixture
def validator(command: Callable[..., str]) -> Any:
    schema = json.loads(command("schema"))
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(closed(schema))


@pytest.mark.parametrize(
    "options",
    [
        "--topology=tree --method=esau-williams",
        "--topology=hub-ring --hub-at=52.9,-0.31 --hub=Exchange --id-column=id --lone-links=1",
        "--mesh --max-sites=8 --max-length=90000 --max-groups=20 --group-cost=0.5",
        "--start=earlier.json --keep",
        "--start=earlier.json --cable-price=2 --dig-price=5 --currency=EUR",
    ],
)
def test_designs_fit_the_schema(
    validator: Any, command: Callable[..., str], district: Path, options: str
) -> None:
    if "--start" in options:
        command("solve", district, "--capacity=30", *BRIEFLY, "-o", "earlier.json")
    design = command("solve", district, "--capacity=40", *options.split(), *BRIEFLY)
    validator.validate(json.loads(design))


def test_a_design_along_ducts_fits_the_schema(
    validator: Any, command: Callable[..., str], tmp_path: Path
) -> None:
    (tmp_path / "sites.csv").write_text("id,role\nh,hub\na,\nb,\n")
    (tmp_path / "ducts.csv").write_text("from,to,length\nh,a,3\nh,a,4\na,b,5\n")
    options = ["--ducts=ducts.csv", "--capacity=2", "--topology=hub-ring"]
    design = json.loads(command("solve", "sites.csv", *options, *BRIEFLY))
    validator.validate(design)
    assert design["exposed"] and any("ducts" in link for link in design["groups"][0]["links"])


def test_prices_fit_the_schema_only_in_version_2(
    validator: Any, command: Callable[..., str], district: Path, repository: Path
) -> None:
    sample = json.loads((repository / "crates/ringspan-cli/tests/cli/version-2.json").read_text())
    cables = district.with_name("cables.csv")
    for design in (sample, json.loads(command("solve", district, "--cables", cables, *BRIEFLY))):
        validator.validate(design)
        assert not validator.is_valid(design | {"format_version": 1})


def test_the_sample_of_version_1_fits_until_it_is_spoilt(validator: Any, repository: Path) -> None:
    sample = json.loads((repository / "crates/ringspan-cli/tests/cli/version-1.json").read_text())
    validator.validate(sample)
    assert not validator.is_valid(sample | {"surprise": 1})
    sample["groups"][0]["sites"][0] = 7
    assert not validator.is_valid(sample)
