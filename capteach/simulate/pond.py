"""A pond in which each fish has a place, so that a net takes whichever fish are nearest."""

from dataclasses import dataclass

import numpy as np

from capteach.core.arrays import Flags, Floats
from capteach.core.randomness import Stream


@dataclass(frozen=True)
class Casts:
    """Casts of a net. Each array has a row per cast, and the flags a column per place in the pond."""

    is_marked: Flags
    in_net: Flags
    centre: Floats
    radius: Floats

    @property
    def recaptured(self) -> np.ndarray:
        """The number of marked fish in each cast."""
        return np.sum(self.is_marked & self.in_net, axis=1)


def cast_nets(
    places: Floats, release: Floats, centres: Floats, marked: int, caught: int, mixing: float, random: Stream
) -> Casts:
    """Cast a net at each of ``centres``, letting the fish change places before every cast.

    With ``mixing`` 0 the marked fish hold the places nearest to ``release``. With 1 they are anywhere,
    and the recaptures are hypergeometric. Adding a cast leaves the earlier ones as they were.
    """
    from_release = np.linalg.norm(places - release, axis=1)
    wander = random.random_sample((len(centres), len(places)))
    reluctance = (1 - mixing) * from_release / from_release.max() + mixing * wander
    is_marked = reluctance <= np.sort(reluctance, axis=1)[:, [marked - 1]]
    from_net = np.linalg.norm(places - centres[:, None], axis=2)
    radius = np.sort(from_net, axis=1)[:, caught - 1 : caught + 1].mean(axis=1)
    return Casts(is_marked, from_net < radius[:, None], centres, radius)
