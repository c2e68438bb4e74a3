"""Sheet 3.8: comparing two populations."""

from collections.abc import Iterator

from scipy import stats

from capteach import simulate, single
from capteach.core.randomness import Stream
from capteach.exercises.questions import Function, Number, Pick, Question


def _pair(random: Stream, *spans: tuple[int, int]) -> dict[str, tuple[int, int]]:
    marked_a, marked_b, caught_a, caught_b, found_a, found_b = (random.randint(*span) for span in spans)
    return {"marked": (marked_a, marked_b), "caught": (caught_a, caught_b), "recaptured": (found_a, found_b)}


def _studies(pair: dict[str, tuple[int, int]]) -> list[dict[str, int]]:
    return [{name: counts[which] for name, counts in pair.items()} for which in (0, 1)]


def streams(random: Stream) -> Iterator[Question]:
    pair = _pair(random, (80, 100), (140, 170), (70, 90), (125, 150), (18, 24), (12, 17))
    first, second = _studies(pair)
    share, (m_a, m_b) = single.equal_size_conditional_test(first, second).share, pair["recaptured"]
    yield Number(
        name="share",
        given=pair,
        answer=share * (m_a + m_b),
        within=0.1,
        slips={
            "That is the first stream's share. Multiply it by the recaptures of both "
            "streams together.": share,
            "An even split needs equal efforts, and these differ.": (m_a + m_b) / 2,
            "That is the second stream's part. Give the first's.": (1 - share) * (m_a + m_b),
            "Effort is marked times caught, not the number marked alone.": (m_a + m_b)
            * first["marked"]
            / sum(pair["marked"]),
        },
        hints=[
            "Each stream's effort is marked * caught.",
            "Share the total recaptures in proportion to the efforts.",
        ],
        moral=f"It had {m_a}. More recaptures than its share point to a smaller population.",
    )
    ratio = single.size_ratio(first, second).value
    yield Number(
        name="ratio",
        given=pair,
        answer=ratio,
        within=0.051,
        slips={
            "That is the first over the second. Turn it over.": 1 / ratio,
            "The recaptures alone give the ratio only when the efforts are equal.": m_a / m_b,
            "Divide each effort by its recaptures: more recaptures mean fewer crayfish.": ratio
            * (m_b / m_a) ** 2,
        },
        hints=["Divide the second stream's Petersen estimate by the first's."],
        moral=f"Its 95% interval is {single.size_ratio(first, second).interval()}, so it is a rough figure.",
    )


def tail(random: Stream) -> Iterator[Question]:
    yield Function(
        name="tail",
        cases=[
            (random.randint(3, 7), random.randint(9, 14), random.randint(*span) / 100)
            for span in ((36, 45), (46, 50), (52, 58))
        ],
        answer=lambda a, b, share: stats.binom.cdf(a, a + b, share),
        within=0.0006,
        slips={
            "That is the upper tail. A larger population gives fewer recaptures.": lambda a, b, share: (
                stats.binom.sf(a - 1, a + b, share)
            ),
            "That is the chance of more recaptures. A larger population gives fewer.": lambda a, b, share: (
                stats.binom.sf(a, a + b, share)
            ),
            "That is the chance of exactly this count. Include every "
            "smaller count too.": lambda a, b, share: stats.binom.pmf(a, a + b, share),
            "Include the observed count itself in the tail.": lambda a, b, share: stats.binom.cdf(
                a - 1, a + b, share
            ),
            "The number of tosses is the recaptures of both studies together.": lambda a, b, share: (
                stats.binom.cdf(a, b, share)
            ),
            "Only one direction is in question, so do not double the tail.": lambda a, b, share: (
                2 * stats.binom.cdf(a, a + b, share)
            ),
        },
        hints=[
            "If the first population is the larger, are its recaptures too many or too few?",
            "stats.binom.cdf(count, tosses, chance) is the chance of that count or fewer.",
        ],
        moral="Few recaptures are the evidence for many animals.",
    )


def winter(random: Stream) -> Iterator[Question]:
    pair = _pair(random, (280, 320), (170, 200), (280, 320), (170, 200), (36, 44), (32, 40))
    autumn, spring = _studies(pair)
    survival = single.size_ratio(autumn, spring)
    yield Number(
        name="survival",
        given=pair,
        answer=tuple(survival.interval()),
        within=0.0051,
        slips={
            "That is autumn over spring. Give the earlier study first.": tuple(
                single.size_ratio(spring, autumn).interval()
            ),
            "Those are Wald's limits. Use the default, conditional interval.": tuple(
                survival.interval(method="wald")
            ),
            "Those are percentages. Give shares, between 0 and 1.": (
                100 * survival.lower,
                100 * survival.upper,
            ),
        },
        hints=[
            "With no births or arrivals, survival is the spring population over the autumn one.",
            "Make a dictionary for each study, and use single.size_ratio(autumn, spring).interval().",
        ],
        moral=f"The estimate is {survival.value:.2f}, and even with over 30 recaptures each time it is "
        f"a loose one.",
    )


def unreported(random: Stream) -> Iterator[Question]:
    yield Pick(
        name="unreported",
        given={
            "first_reported": random.randint(92, 100) / 100,
            "second_reported": random.randint(55, 71) / 100,
        },
        answer="too high",
        slips={
            "Missed tags mean too few recaptures. Does that make a lake look emptier or fuller?": "too low",
            "A fault cancels only if it is equally bad in both studies.": "about right",
        },
        hints=["Work out what overlooked tags do to each lake's estimate, and which lake suffers more."],
        moral="The second lake's marks look more diluted than they are, and larger samples would not help.",
    )


def design(random: Stream) -> Iterator[Question]:
    population = 100 * random.randint(20, 41)
    sample = 10 * round((population * random.randint(32, 38)) ** 0.5 / 10)
    first, second = (
        simulate.two_sample(size, sample, sample, studies=10_000, seed=seed)
        for seed, size in enumerate((population, 2 * population))
    )
    power = 100 * single.equal_size_chapman_test(first, second).rejects().mean()
    yield Number(
        name="power",
        given={"first_population": population, "second_population": 2 * population, "sample": sample},
        answer=power,
        within=2.5,  # four standard errors of the gap between two such simulations
        slips={
            "That is a share. Multiply it by 100.": power / 100,
            "That is the size of the test. Give the second pond its own population.": 5.3,
            "That is how often the difference is missed. Power is how often the test rejects.": 100 - power,
            "That looks like the power of the conditional test or the Z test. Use Chapman's.": 100
            * single.equal_size_conditional_test(first, second, method="normal").rejects().mean(),
        },
        hints=[
            "Call simulate.two_sample once for each pond, with different seeds.",
            "Give both to single.equal_size_chapman_test, and take the mean of .rejects().",
        ],
        moral=f"That takes {4 * sample:,} captures, to notice a population twice as large.",
    )


PARTS = (streams, tail, winter, unreported, design)
