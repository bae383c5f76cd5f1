"""What the linters cannot hold."""

import tokenize
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
pytestmark = pytest.mark.once


def test_any_is_rare_so_that_mypy_sees_what_touches_blender():
    count = 0
    for folder in ("rtshading_addon", "tools", "benchmarks", "blend_samples"):
        for path in (ROOT / folder).rglob("*.py"):
            with tokenize.open(path) as file:
                count += sum(token.string == "Any" for token in tokenize.generate_tokens(file.readline))
    assert count < 150
