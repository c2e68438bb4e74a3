import contextlib
import io

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from capteach import fieldwork

SCRAPS = [
    b"",
    b",",
    b";",
    b"\n",
    b'"',
    b".",
    b"-",
    b"0",
    b"1",
    b"9" * 12,
    b" ",
    b"/*",
    b"*/",
    b"\xff",
    b"\0",
    b"1e9",
    "²".encode(),
]
damage = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(SCRAPS)), min_size=1, max_size=4
)
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)


def damaged(content, changes):
    for place, length, scrap in changes:
        at = int(place**2 * len(content))  # squared, to hit the headings often
        content = content[:at] + scrap + content[at + length :]
    return content


def is_reported_or_refused(content, **options):
    with contextlib.suppress(ValueError):
        report = fieldwork.estimate(content, **options)
        assert all(bool(each.problem) != bool(each.findings) for each in report.studies)
        assert report.to_json()
        assert repr(report)


@pytest.mark.parametrize("name", fieldwork.SAMPLES)
@seeded
@given(damage)
def test_a_damaged_sample_is_reported_or_refused(name, changes):
    is_reported_or_refused(
        damaged(fieldwork.sample(name).read_bytes(), changes), name=name, open=name.startswith("open")
    )


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
@seeded
@given(damage)
def test_a_damaged_workbook_is_reported_or_refused(engine, changes):
    file = io.BytesIO()
    pd.read_csv(fieldwork.sample("removal.csv")).to_excel(file, engine=engine, index=False)
    is_reported_or_refused(damaged(file.getvalue(), changes))
