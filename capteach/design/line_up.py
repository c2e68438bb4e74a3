"""Every estimate of a closed population that one study's summary counts allow."""

from collections.abc import Callable
from typing import Any

import numpy as np

from capteach import multiple, removal, single
from capteach.core.results import Estimate

#: What each group of methods assumes about catchability.
ALIKE, CHANGE, DIFFER = "animals alike", "animals change", "animals differ"

_TWO_SAMPLES = ("marked", "caught", "recaptured")
_CENSUS = ("caught", "recaptured")
_FREQUENCIES = ("frequencies", "occasions")
_PASSES = ("catches",)
_DESIGNS = (_TWO_SAMPLES, _CENSUS, _FREQUENCIES, (*_CENSUS, *_FREQUENCIES), _PASSES)


def every_closed_estimate(**counts: Any) -> dict[str, list[Estimate]]:
    """Run every closed-population method that suits these counts, with its default settings.

    This shows how far the answer depends on the method. The estimates share their data, so agreement among
    them is not evidence that they are right. Methods that need individual histories or a prior are left
    out.

    Parameters
    ----------
    **counts
        ``marked``, ``caught`` and ``recaptured``, for two samples. Or, for a census in which every animal
        is released, ``caught`` and ``recaptured``, or ``frequencies`` and ``occasions``, or all four. Or
        ``catches``, for three or more removal passes of equal effort.

    Returns
    -------
    dict
        The estimates, under what they assume: ``"animals alike"``; ``"animals change"``, once they have
        been caught or fished for; or ``"animals differ"`` by nature. A group with no method is left out.

    Examples
    --------
    >>> groups = every_closed_estimate(catches=[180, 115, 94, 84, 75, 58, 60])
    >>> groups["animals change"]
    [Schnute: 1,025 (SE 105; 95% interval 877 to 1,354).]
    """
    if set(counts) not in map(set, _DESIGNS):
        choices = "; ".join(", ".join(names) for names in _DESIGNS)
        raise ValueError(f"You gave {', '.join(counts) or 'no counts'}. Give one of these sets: {choices}.")
    groups: dict[str, list[Estimate]] = {ALIKE: [], CHANGE: [], DIFFER: []}

    def run(group: str, names: tuple[str, ...], *methods: Callable[..., Estimate], **extra: Any) -> None:
        groups[group] += [method(**{name: counts[name] for name in names}, **extra) for method in methods]

    if "marked" in counts:
        run(ALIKE, _TWO_SAMPLES, single.petersen, single.chapman, single.bailey, single.ricker)
        run(DIFFER, _TWO_SAMPLES, multiple.eberhardt_two_sample)
    elif "catches" in counts:
        run(ALIKE, _PASSES, removal.mle, removal.zippin, removal.carle_strub, removal.delury_equal_effort)
        run(ALIKE, _PASSES, removal.delury, removal.leslie, effort=np.ones(np.shape(counts["catches"])[-1]))
        run(CHANGE, _PASSES, removal.schnute)
    else:
        # Given both kinds of summary, M0 checks that they describe the same study.
        run(ALIKE, tuple(counts), multiple.m0)
        if "caught" in counts:
            run(ALIKE, _CENSUS, multiple.mt, multiple.darroch, multiple.schnabel, multiple.schnabel_chapman)
            run(ALIKE, _CENSUS, multiple.schnabel_mle, multiple.mean_petersen, multiple.schumacher_eschmeyer)
            run(CHANGE, _CENSUS, multiple.mb, multiple.tanaka, multiple.marten)
    if "frequencies" in counts:
        run(ALIKE, _FREQUENCIES, multiple.truncated_binomial, multiple.truncated_poisson)
        run(ALIKE, ("frequencies",), multiple.craig)
        run(DIFFER, _FREQUENCIES, multiple.chao, multiple.jackknife, multiple.truncated_geometric)
        run(DIFFER, _FREQUENCIES, multiple.unlimited_geometric, multiple.edwards_eberhardt)
        run(DIFFER, _FREQUENCIES, multiple.truncated_negative_binomial, multiple.brass_negative_binomial)
        run(DIFFER, _FREQUENCIES, multiple.truncated_beta_binomial)
    return {group: estimates for group, estimates in groups.items() if estimates}
