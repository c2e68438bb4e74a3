"""The hidden pond that a class code fixes.

A class may be in mid-game when the package is upgraded, so no number, order or seed here may ever change.
"""

import json
from dataclasses import dataclass, field

from capteach.core.randomness import Stream, stream
from capteach.exercises.sheet import plain_id

ROUNDS = (1, 2)

_BIRDS = ("Heron", "Coot", "Grebe", "Teal", "Swan", "Snipe", "Egret", "Crane", "Wren", "Tern", "Rook", "Lark")
_PLACES = ("Mill", "Wood", "Farm", "Hill", "Marsh", "Lane", "Abbey", "Bridge", "Moor", "Vale")


@dataclass(frozen=True)
class Fault:
    """A broken assumption. It spoils one method and leaves the other sound.

    Attributes
    ----------
    tag_loss
        The chance that a tag falls off before the recapture.
    attraction
        How many times likelier the net is to catch a fish that it has caught before.
    drift
        The chance of capture on each removal pass, as a multiple of that on the last.
    """

    name: str
    story: str
    tag_loss: float = 0.0
    attraction: float = 1.0
    drift: float = 1.0


NO_FAULT = Fault("none", "Every assumption held.")
FAULTS = (
    Fault(
        "lost tags",
        "Tags fell off: two in five were lost. The net found too few marks, so marking ran high. "
        "Removal was sound.",
        tag_loss=0.4,
    ),
    Fault(
        "bait lovers",
        "Tagged fish came back for the bait. The net found too many marks, so marking ran low. "
        "Removal was sound.",
        attraction=2.5,
    ),
    Fault(
        "wary fish",
        "The fish learned to dodge the crew. The catches fell too fast, so removal ran low. "
        "Marking was sound.",
        drift=0.65,
    ),
    Fault(
        "practised crew",
        "The crew got better with each pass. The catches fell too slowly, so removal ran high. "
        "Marking was sound.",
        drift=1.25,
    ),
)


def luck(*labels: str | int) -> Stream:
    """Return the stream that some labels fix. No two lists of labels share one."""
    return stream(json.dumps(["field game", *labels]))


@dataclass(frozen=True)
class HiddenPond:
    """One round's pond. Printing it gives nothing away.

    Attributes
    ----------
    name
        The same in both rounds, so that a group can see that it has typed the code correctly.
    net_chance, pass_chance
        Each fish's chance of capture in an hour's netting, and on a first removal pass.
    """

    code: str
    round: int
    name: str
    population: int = field(repr=False)
    net_chance: float = field(repr=False)
    pass_chance: float = field(repr=False)
    fault: Fault = field(repr=False)


def hidden_pond(code: str | int, round: int = 1) -> HiddenPond:
    """Return the pond of a class code. Letter case and spaces around the code make no difference.

    Examples
    --------
    >>> hidden_pond(" TUESDAY ") == hidden_pond("tuesday")
    True
    """
    if round not in ROUNDS:
        raise ValueError(f"The round is {round!r}, but the game has only rounds 1 and 2.")
    code, round = plain_id(code), int(round)
    naming, random = luck("name", code), luck("pond", code, round)
    name = f"{_BIRDS[naming.randint(len(_BIRDS))]} {_PLACES[naming.randint(len(_PLACES))]} Pond"
    # The two chances vary apart, so that marking is the better buy in some ponds and removal in others.
    population, net, sweep = (int(random.randint(*ends)) for ends in ((350, 901), (55, 91), (230, 341)))
    fault = FAULTS[random.randint(len(FAULTS))] if round == 2 else NO_FAULT
    return HiddenPond(code, round, name, population, net / 1000, sweep / 1000, fault)
