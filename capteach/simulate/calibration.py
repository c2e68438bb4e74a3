"""Surveys that measure the capture probability at some sites, and fish another only once."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.counts import as_count, as_counts, as_probability, refuse
from capteach.core.randomness import Seed, stream
from capteach.simulate.studies import Studies, as_studies, refuse_too_many


def calibrated_catch(
    population: int,
    capture: float,
    sites: ArrayLike,
    passes: int = 2,
    *,
    studies: int = 10_000,
    seed: Seed = None,
    site_sd: float = 0.0,
    wariness: float = 0.0,
) -> Studies:
    """Fish some calibration sites ``passes`` times each, and a new site of size ``population`` once.

    Parameters
    ----------
    capture
        The average chance of capture on a first pass.
    sites
        The number of animals at each calibration site.
    site_sd
        The standard deviation of that chance between sites, the new one included. Each site of each study
        draws its own from a beta distribution.
    wariness
        The share by which every animal's chance falls from one pass to the next.

    Returns
    -------
    Studies
        With ``caught`` at the new site, and the calibration ``catches`` by study, site and pass.

    Examples
    --------
    >>> survey = calibrated_catch(200, capture=0.5, sites=[80, 400], studies=5000, seed=1)
    >>> round(survey.caught.mean()), survey.catches.mean(axis=0).round().tolist()
    (100, [[40.0, 20.0], [200.0, 100.0]])
    """
    size, p = as_count("population", population), as_probability("capture", capture)
    sizes, k = as_counts("sites", sites), as_count("passes", passes, least=1)
    if sizes.ndim != 1 or not sizes.size:
        raise ValueError("sites must list the number of animals at each calibration site, such as [120, 80].")
    sd, fall = as_probability("site_sd", site_sd), as_probability("wariness", wariness)
    refuse(
        sd > 0 and sd**2 >= p * (1 - p),
        "site_sd is {sd}, but chances that average {p} cannot vary so much.",
        sd=sd,
        p=p,
    )
    count, random = as_studies(studies), stream(seed)
    refuse_too_many(count * (sizes.size + 1) * k)

    def chances(*shape: int) -> np.ndarray:
        if sd**2 == 0:
            return np.full(shape, p)
        concentration = p * (1 - p) / sd**2 - 1
        return random.beta(p * concentration, (1 - p) * concentration, shape)

    # The new site comes first, so that with one seed its catches stay put as calibration sites are added.
    caught = random.binomial(size, chances(count))
    first = chances(count, sizes.size)
    left = np.tile(sizes.astype(np.int64), (count, 1))
    catches = np.zeros((count, sizes.size, k), dtype=np.int64)
    for i in range(k):
        catches[..., i] = random.binomial(left, first * (1 - fall) ** i)
        left -= catches[..., i]
    return Studies({"caught": caught, "catches": catches}, truth=size, count=count)
