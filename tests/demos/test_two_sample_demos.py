import numpy as np
import pytest
from scipy import stats

from capteach import demos


def test_a_mixed_pond_gives_hypergeometric_recaptures():
    ponds = [demos.pond(seed=seed, casts=200).numbers for seed in range(15)]
    assert all((pond.casts.is_marked.sum(axis=1) == 50).all() for pond in ponds)
    assert all((pond.casts.in_net.sum(axis=1) == 30).all() for pond in ponds)
    laws = [stats.hypergeom(pond.size, 50, 30) for pond in ponds]
    z = np.concatenate(
        [(pond.casts.recaptured - law.mean()) / law.std() for pond, law in zip(ponds, laws, strict=True)]
    )
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.06)


def test_another_cast_keeps_the_earlier_dots():
    pond = demos.pond(casts=5)
    earlier = pond.numbers.estimates
    assert pond.press("Cast the net").numbers.estimates[:-1].tolist() == earlier.tolist()


@pytest.mark.parametrize(
    ("demo", "quoted"),
    [
        (
            lambda: demos.pond().press("Cast the net").set(reveal=True),
            "5 in every 30, which makes about 300 fish. The pond holds 198",
        ),
        (lambda: demos.mixing(mixing=0.75), "middle estimate is 371"),
        (lambda: demos.mixing(mixing=0.75, site="beside the jetty"), "middle estimate is 160"),
        (lambda: demos.shrinking_samples(marked=200, caught=500), "Petersen 11,280"),
        (lambda: demos.shrinking_samples(marked=100, caught=400), "Petersen 13,140"),
        (lambda: demos.shrinking_samples(marked=50, caught=200), "Chapman 6,445"),
        (
            lambda: demos.hundred_intervals(sample=150),
            "91 of 100 intervals hold the truth. Misses: 9 too low",
        ),
    ],
)
def test_the_settings_that_the_lessons_suggest_give_what_the_lessons_say(demo, quoted):
    assert quoted in demo().caption


@pytest.mark.parametrize(("size", "kept"), [(6855, False), (6856, True), (14483, True), (14484, False)])
def test_the_trial_turns_at_the_exact_limits(size, kept):
    assert demos.lake_on_trial(population=size).caption.endswith("kept.") == kept
