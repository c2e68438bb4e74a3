"""Three catches: the fewest that tell size, deaths and births apart."""

import numpy as np
from numpy.typing import ArrayLike

from capteach.core.arrays import Floats
from capteach.core.counts import as_counts, refuse, same_shape
from capteach.core.results import Estimate
from capteach.open_population.ratio_results import count_note, ratio_estimate

_NO_SECOND = "None of {n} animals {which} on occasion 2 was seen again, so nothing limits survival."


@np.errstate(all="ignore")
def bailey_triple_catch(
    caught: ArrayLike,
    recaptured: ArrayLike,
    first_only: ArrayLike,
    second_only: ArrayLike,
    both: ArrayLike,
    *,
    corrected: bool = True,
) -> Estimate:
    """Estimate the size at the second of three catches, survival before it, and dilution after it.

    Each animal is classed by its first mark. Write ``m_ij`` for those first marked on occasion ``i`` and
    caught on ``j``, and ``u_2 = n_2 - m_12`` for those newly marked on the second. Then
    ``phi = u_2 m_13 / (n_1 m_23)``, ``lambda = m_12 n_3 / (n_2 m_13)`` and ``N_2 = phi n_1 n_2 / m_12``.

    Parameters
    ----------
    caught
        The three catches. All of the first two are marked and released.
    recaptured
        The marked animals in the second catch.
    first_only, second_only, both
        The animals in the third catch that were caught before on occasion 1 only, on 2 only, and on both:
        the histories 101, 011 and 111.
    corrected
        Whether to lessen the bias by adding one to each count of recaptures that divides, and to ``n_2`` in
        the size and ``n_3`` in the dilution.

    Returns
    -------
    Estimate
        Of the size on occasion 2, with the estimates ``survival`` from 1 to 2 and ``dilution`` from 2 to 3:
        the animals present for each survivor. Intervals are symmetric in the logarithm. Standard errors
        suppose small samples, and are about 15% too large when each takes 30% of the population.

    References
    ----------
    Bailey (1951, 1952), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> flies = bailey_triple_catch([500, 540, 500], 40, 29, 40, 3, corrected=False)
    >>> round(flies.value), round(flies.survival.value, 2), round(flies.dilution.value, 2)
    (5400, 0.8, 1.16)
    """
    n1, n2, n3, m12, m101, m23, m111 = _read_three(caught, recaptured, first_only, second_only, both)
    u2, m13, one = n2 - m12, m101 + m111, float(corrected)
    # The extra one must not conjure an estimate from a comparison that was never made.
    backwards = np.where((n1 * u2 > 0) & (m13 + m23 > 0), 1, np.nan)
    forwards = np.where((n2 * n3 > 0) & (m12 + m13 > 0), 1, np.nan)
    phi = backwards * u2 * m13 / (n1 * (m23 + one))
    dilution = forwards * m12 * (n3 + one) / (n2 * (m13 + one))
    size = phi * n1 * (n2 + one) / (m12 + one)

    missed = (
        "None of {n} animals released on occasion 1 was caught on occasion %d, so the estimates that "
        "use that count cannot be trusted."
    )
    not_second, not_third = count_note(m12 == 0, missed % 2, n=n1), count_note(m13 == 0, missed % 3, n=n1)
    phi_notes = (
        not_third
        + count_note(m23 == 0, _NO_SECOND.replace("{which}", "newly marked"), n=u2)
        + _above_one(phi, older=m13, newer=m23)
    )
    dilution_notes = (
        not_second
        + not_third
        + count_note(
            dilution < 1 - 1e-9,
            "The dilution from occasion 2 to 3 is below 1, which would mean negative births: {later} "
            "first marks "
            "on occasion 3 are too many beside {earlier} first marks on occasion 2. Chance can do that.",
            later=m13,
            earlier=m12,
        )
    )
    return ratio_estimate(
        "Bailey's triple catch",
        size,
        1 / m12 + 1 / m23 + 1 / m13 - 1 / n2,
        tuple(dict.fromkeys(phi_notes + dilution_notes)),
        seen=n2,
        survival=ratio_estimate("Survival", phi, 1 / m23 + 1 / m13, phi_notes),
        dilution=ratio_estimate("Dilution", dilution, 1 / m12 + 1 / m13 - 1 / n2 - 1 / n3, dilution_notes),
    )


@np.errstate(all="ignore")
def leslie_chitty(
    caught: ArrayLike, recaptured: ArrayLike, first_only: ArrayLike, second_only: ArrayLike, both: ArrayLike
) -> Estimate:
    """Estimate survival between the first two of three catches, classing animals by their latest capture.

    Of the ``n_2`` released on occasion 2, ``k = second_only + both`` came back. If marked animals that were
    missed then came back at the same rate, there were ``first_only n_2 / k`` of them. So
    ``phi = (recaptured + first_only n_2 / k) / n_1``, with variance
    ``first_only (first_only + k) n_2² / (k³ n_1²)``. This is the uncorrected Jolly-Seber estimate. The
    arguments are those of `bailey_triple_catch`.

    References
    ----------
    Leslie and Chitty (1951), as reviewed in Nyangoma (1991), chapter 2.

    Examples
    --------
    >>> round(leslie_chitty([500, 540, 500], 40, first_only=29, second_only=40, both=3).value, 3)
    0.808
    """
    n1, n2, _, m12, missed, m011, m111 = _read_three(caught, recaptured, first_only, second_only, both)
    back = m011 + m111
    phi = (m12 + missed * n2 / back) / n1
    variance = missed * (missed + back) * n2**2 / (back**3 * n1**2)
    notes = (
        count_note(back == 0, _NO_SECOND.replace("{which}", "released"), n=n2)
        + count_note(
            missed == 0,
            "None of {n} animals released on occasion 1 was missed on 2 and caught on 3, so no survivor is "
            "counted but those caught on 2, and there is no usable standard error.",
            n=n1,
        )
        + _above_one(phi, older=missed, newer=back)
    )
    return ratio_estimate("Leslie-Chitty survival", phi, variance / phi**2, notes)


def _above_one(phi: Floats, older: Floats, newer: Floats) -> tuple[str, ...]:
    return count_note(
        phi > 1 + 1e-9,
        "Survival from occasion 1 to 2 is above 1: in the third catch, {older} recaptures from "
        "occasion 1 are "
        "too many beside {newer} recaptures from occasion 2. Chance can do that.",
        older=older,
        newer=newer,
    )


def _read_three(
    caught: ArrayLike, recaptured: ArrayLike, first_only: ArrayLike, second_only: ArrayLike, both: ArrayLike
) -> list[Floats]:
    n = as_counts("caught", caught, entry="catch")
    if n.shape[-1:] != (3,):
        raise ValueError(f"caught must list three catches, but it has {n.shape[-1] if n.ndim else 1}.")
    given = {"recaptured": recaptured, "first_only": first_only, "second_only": second_only, "both": both}
    marks = {name: as_counts(name, count) for name, count in given.items()}
    same_shape(caught=n[..., 0], **marks)
    counts = list(np.broadcast_arrays(*np.moveaxis(n, -1, 0), *marks.values()))
    n1, n2, n3, m12, m101, m011, m111 = counts
    for part, whole, message in (
        (m12, n2, "There are {part} recaptured in a second catch of only {whole}."),
        (
            m12 + m101,
            n1,
            "recaptured and first_only come to {part}, but only {whole} were marked on occasion 1.",
        ),
        (m011, n2 - m12, "second_only is {part}, but only {whole} were newly marked on occasion 2."),
        (m111, m12, "both is {part}, but only {whole} were recaptured on occasion 2."),
        (m101 + m011 + m111, n3, "There are {part} marked animals in a third catch of only {whole}."),
    ):
        refuse(part > whole, message, part=part, whole=whole)
    return counts
