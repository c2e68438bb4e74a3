"""Survival when the risk of death is the same at every moment. See Nyangoma (1991), section 1.2.

``phi`` is the chance of surviving one unit of time, and ``Z`` the instantaneous mortality rate.
"""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats, Value, frozen
from capteach.core.counts import as_counts, as_numbers, as_probabilities, refuse, same_shape


def expected_survivors(population: ArrayLike, survival: ArrayLike, time: ArrayLike) -> Value:
    """Return how many animals are still alive after ``time``, on average: ``N phi^t``.

    Examples
    --------
    >>> expected_survivors(population=80, survival=0.5, time=3)
    10.0
    """
    size, phi = as_counts("population", population), as_probabilities("survival", survival)
    t = _not_negative("time", time)
    same_shape(population=size, survival=phi, time=t)
    return frozen(size * phi**t)


@np.errstate(all="ignore")
def instantaneous_mortality(survival: ArrayLike) -> Value:
    """Return the deaths per unit of time lived: ``Z = -log(phi)``. It is infinite if nothing survives.

    Examples
    --------
    >>> round(instantaneous_mortality(survival=0.5), 3)
    0.693
    """
    return frozen(np.abs(np.log(as_probabilities("survival", survival))))


def survival_from_mortality(mortality_rate: ArrayLike, time: ArrayLike = 1) -> Value:
    """Return the chance of surviving for ``time`` at an instantaneous mortality rate: ``exp(-Z t)``.

    Examples
    --------
    >>> round(survival_from_mortality(mortality_rate=0.3, time=2), 3)
    0.549
    """
    z, t = _not_negative("mortality_rate", mortality_rate), _not_negative("time", time)
    same_shape(mortality_rate=z, time=t)
    return frozen(np.exp(-z * t))


@np.errstate(all="ignore")
def life_expectancy(survival: ArrayLike) -> Value:
    """Return the mean time left to live, ``1/Z = -1/log(phi)``, in the unit that ``survival`` refers to.

    It is infinite if nothing dies, and 0 if nothing survives.

    Examples
    --------
    >>> round(life_expectancy(survival=0.5), 2)
    1.44
    """
    return frozen(np.divide(1, instantaneous_mortality(survival)))


def lifetime_density(mortality_rate: ArrayLike, time: ArrayLike) -> Value:
    """Return the share of all deaths that fall near ``time``, per unit of time: ``Z exp(-Z t)``.

    Examples
    --------
    >>> round(lifetime_density(mortality_rate=0.3, time=2), 3)
    0.165
    """
    alive = survival_from_mortality(mortality_rate, time)
    return frozen(as_numbers("mortality_rate", mortality_rate) * alive)


def _not_negative(name: str, values: ArrayLike) -> Floats:
    numbers = as_numbers(name, values)
    refuse(numbers < 0, f"{name} is {{value}}, but it cannot be negative.", value=numbers)
    return numbers
