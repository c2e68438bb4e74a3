"""How many times to go back: occasions for a Schnabel census, and passes for a removal."""

import numpy as np
from scipy.special import betaincc

from capteach.core.arrays import Floats
from capteach.core.counts import as_count, as_probability
from capteach.core.results import notes_where
from capteach.design.plans import CensusPlan, RemovalPlan
from capteach.design.precision import as_goal, smooth_chance
from capteach.multiple.different_animals import Samples
from capteach.removal import forecast_variance
from capteach.single.planning import planned_samples

MOST_OCCASIONS = 1000
MOST_PASSES = 100
#: In smaller populations the large-sample variance of a removal estimate is only a rough guide.
_FEW_TO_REMOVE = 200


def census_occasions(
    population: int, caught: int, *, accuracy: float, confidence: float = 0.95
) -> CensusPlan:
    """Find how many occasions a Schnabel census needs, if it takes ``caught`` animals on each.

    Darroch's estimate succeeds if the number of different animals seen lies between the numbers expected
    in populations of ``(1 - accuracy) N`` and ``(1 + accuracy) N``. That count's mean and variance are
    exact, and its shape is approximated by a binomial. As in `exact_sizes`, the answer is the number from
    which the chance stays high enough. A goal that 1,000 occasions would miss raises ``ValueError``.

    References
    ----------
    Darroch (1958), for the mean and variance.

    Examples
    --------
    >>> census_occasions(population=10_000, caught=200, accuracy=0.2).occasions
    8
    """
    size, n = as_count("population", population, least=2), as_count("caught", caught, least=1)
    planned_samples(size, 0, n)
    share, wanted = as_goal(accuracy, confidence)
    occasions = np.arange(2.0, MOST_OCCASIONS + 1)
    chances = _census_chances(size, n, occasions, share)
    if chances[-1] < wanted:
        raise ValueError(
            f"Even {MOST_OCCASIONS:,} occasions with a catch of {n:,} would not put the estimate of {size:,} "
            f"animals within {100 * share:g}% with chance {100 * wanted:g}%. Catch more on each occasion, "
            "or ask for less."
        )
    enough = np.flatnonzero(chances < wanted).max(initial=-1) + 1
    return CensusPlan(
        population=size,
        caught=n,
        occasions=int(occasions[enough]),
        accuracy=share,
        confidence=wanted,
        chance=float(chances[enough]),
        estimator="darroch",
    )


@np.errstate(all="ignore")
def _census_chances(size: int, n: int, occasions: Floats, accuracy: float) -> Floats:
    if n == size:
        return np.ones_like(occasions)
    times = occasions[:, None]
    samples = Samples(np.full_like(times, n), np.zeros_like(times), times)
    truth = np.full_like(occasions, size)
    # No estimate is below one catch, so a limit that is below it rules nothing out.
    fewest = np.ceil(samples.mean_seen(np.maximum(truth * (1 - accuracy), n)) * (1 - 1e-14))
    most = np.floor(samples.mean_seen(truth * (1 + accuracy)) * (1 + 1e-14))
    # The shortfall from the most that could be seen is a count of recaptures or of animals never caught.
    ceiling = np.minimum(n * occasions, size)
    mean = np.maximum(ceiling - samples.mean_seen(truth), 1e-12)
    p = np.clip(1 - samples.variance_seen(truth) / mean, 1e-6, 1 - 1e-12)
    trials = mean / p

    def at_most(count: Floats) -> Floats:
        return np.select([count < 0, count >= trials], [0, 1], betaincc(count + 1, trials - count, p))

    return at_most(ceiling - fewest) - at_most(ceiling - most - 1)


def removal_passes(
    population: int, capture_probability: float, *, accuracy: float, confidence: float = 0.95
) -> RemovalPlan:
    """Find how many passes a removal study needs, if each takes a share ``capture_probability``.

    The chance of success is Robson and Regier's, with ``D = N² / removal.forecast_variance``. It allows
    for the long upper tail of `removal.mle`, but it is an approximation, and a rough one in a small
    population. A goal that 100 passes would miss raises ``ValueError``.

    References
    ----------
    Zippin (1956), for the variance.

    Examples
    --------
    >>> removal_passes(population=1000, capture_probability=0.3, accuracy=0.1).passes
    4
    """
    size = as_count("population", population, least=2)
    p = as_probability("capture_probability", capture_probability)
    share, wanted = as_goal(accuracy, confidence)
    for passes in range(2, MOST_PASSES + 1):
        with np.errstate(all="ignore"):
            chance = float(smooth_chance(np.divide(size**2, forecast_variance(size, p, passes)), share))
        if chance >= wanted:
            notes = notes_where(
                (size < _FEW_TO_REMOVE, "With so few animals that is rough: check it with simulate.removal."),
                (passes == 2, "It takes a third pass to check that p is constant."),
            )
            return RemovalPlan(
                population=size,
                capture_probability=p,
                passes=passes,
                accuracy=share,
                confidence=wanted,
                chance=chance,
                estimator="mle",
                notes=notes,
            )
    raise ValueError(
        f"Even {MOST_PASSES} passes at p = {p:g} would not put the estimate of {size:,} animals within "
        f"{100 * share:g}% with chance {100 * wanted:g}%. Raise the capture probability, or mark instead."
    )
