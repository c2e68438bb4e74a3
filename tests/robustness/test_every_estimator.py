"""What every estimator and test promises, whatever the counts.

For a deeper search, set ``CAPTEACH_EXAMPLES`` to the number of examples for each function, such as 500.
"""

import inspect
import os
import re
import signal
import traceback
import warnings
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, note, seed, settings
from hypothesis import strategies as st

import capteach
from capteach.core.counts import MAX_COUNT
from capteach.core.results import Estimate
from capteach.core.significance import Significance
from tests.robustness.shapes import PACKAGES, ROWS, Dice

EXAMPLES = int(os.environ.get("CAPTEACH_EXAMPLES", 10))
# These take a large share of a second for one study, so they get a quarter of the examples.
SLOW = re.compile("(negative|beta)_binomial|(marten|tanaka)_test|paulik|total_from_catchable|parker_model")
CPU_SECONDS = 20
LEVELS = (0.8, 0.95, 0.99)
SCALES = (200, 3, MAX_COUNT, 20, 100_000)
WRONG_COUNTS = (-1, 0.5, np.nan, None, np.inf, MAX_COUNT + 1, MAX_COUNT, 0, 1)
FIT_PARTS = ("size", "survival", "births", "marks", "capture_probability")


@contextmanager
def no_warning_or_hang():
    def give_up(*_):
        pytest.fail(f"No answer after {CPU_SECONDS} s of CPU.")

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        if not hasattr(signal, "setitimer"):  # Windows
            yield
            return
        before = signal.signal(signal.SIGPROF, give_up)
        signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGPROF, before)


def result_or_refusal(function, study):
    """Return the result, or None if capteach refused in its own words, which NumPy's errors are not."""
    note(f"{function.__name__}(**{study})")
    try:
        return function(**study)
    except ValueError as error:
        origin = traceback.extract_tb(error.__traceback__)[-1]
        if Path(capteach.__file__).parent in Path(origin.filename).parents and origin.line.startswith(
            "raise"
        ):
            return None
        raise


def parts(result):
    if isinstance(result, Estimate | Significance):
        return [result]
    return (
        list(result)
        if isinstance(result, tuple)
        else [getattr(result, name) for name in FIT_PARTS if hasattr(result, name)]
    )


def at_most(low, high):
    """Say whether ``low <= high`` but for rounding, wherever both exist."""
    return np.all(~np.greater(low, high) | np.isclose(low, high, rtol=1e-9, atol=1e-12))


@lru_cache(maxsize=100)
def interval(estimate, level):
    return estimate.interval(level)


def check_limits(estimate):
    lower, upper = np.swapaxes([interval(estimate, level) for level in LEVELS], 0, 1)
    shown = f"{estimate.name}: lower {lower.tolist()}, upper {upper.tolist()}"
    assert np.array_equal(np.isnan(lower), np.isnan(upper)), f"Only one limit. {shown}"
    assert at_most(lower, upper), f"Out of order. {shown}"
    assert at_most(lower[1:], lower[:-1]), f"Lower limits do not nest. {shown}"
    assert at_most(upper[:-1], upper[1:]), f"Upper limits do not nest. {shown}"
    assert estimate.seen is None or at_most(estimate.seen, lower), f"Below those seen. {shown}"


def check_one(function, study):
    result = result_or_refusal(function, study)
    if result is not None:
        assert repr(result)
        for part in parts(result):
            if isinstance(part, Estimate):
                check_limits(part)
            else:
                assert at_most(0, part.p_value)
                assert at_most(part.p_value, 1)
    return result


def figures(part):
    if isinstance(part, Significance):
        return {"statistic": part.statistic}  # A simulated p-value depends on a study's place in the array.
    return {"value": part.value, "variance": part.variance, **interval(part, 0.95)._asdict()}


def stacked(studies, shared=()):
    first = studies[0]
    if not isinstance(first, dict):
        return studies
    return {
        name: first[name] if name in shared else stacked([study[name] for study in studies]) for name in first
    }


def check_together(function, studies, alone):
    together = result_or_refusal(function, stacked(studies, ROWS[function].shared.split()))
    assert together is not None, "Accepted one at a time, but refused together."
    assert repr(together)
    for whole, *singles in zip(parts(together), *map(parts, alone), strict=True):
        expected = stacked([figures(single) for single in singles])
        for name, found in figures(whole).items():
            np.testing.assert_allclose(
                found, expected[name], rtol=1e-6, atol=1e-9, err_msg=f"{whole.name}: {name}"
            )


def damaged(random, value, wrong):
    """Return a copy with one number replaced. Anything that holds no number is left alone."""
    if isinstance(value, dict | list):
        copy = value.copy()
        place = random.choice(list(value) if isinstance(value, dict) else range(len(value)))
        copy[place] = damaged(random, value[place], wrong)
        return copy
    return wrong if isinstance(value, int | float) else value


def label(function):
    return f"{function.__module__.split('.')[1]}.{function.__name__}"


@pytest.mark.parametrize("function", ROWS, ids=label)
def test_any_counts_give_a_sound_result_or_a_clear_refusal(function):
    row, accepted = ROWS[function], []

    @settings(
        max_examples=EXAMPLES // 4 + 1 if SLOW.search(function.__name__) else EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=[HealthCheck.too_slow],
    )
    # Hypothesis picks only a seed. Its own first few examples are nearly alike, and we can afford few.
    @seed(label(function))
    @given(st.randoms(use_true_random=True))
    def check(random):
        length = random.choice((2, 3, 4, 4, 5, 6))
        studies = [row.shape(Dice(random, random.choice(SCALES), length)) for _ in range(2)]
        spoilt = damaged(random, studies[0], random.choice(WRONG_COUNTS))
        with no_warning_or_hang():
            alone = [check_one(function, study) for study in studies]
            accepted.extend(result is not None for result in alone)
            if row.many and None not in alone:
                check_together(function, studies, alone)
            check_one(function, spoilt)

    check()
    assert np.mean(accepted) > 0.5, "Most studies were refused, so little was checked. Mend the shape."


def test_every_public_estimator_has_a_shape():
    public = [getattr(package, name) for package in PACKAGES for name in package.__all__]
    wanted = re.compile(r"\b(Estimate|ByOccasion|Significance|JollySeberFit|CormackFit)\b")
    estimators = {
        function
        for function in filter(inspect.isfunction, public)
        if wanted.search(str(inspect.signature(function).return_annotation))
    }
    assert sorted(map(label, estimators)) == sorted(map(label, ROWS))
