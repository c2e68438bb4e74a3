"""Published counts, each with its citation.

A data set's counts are named as the estimators' arguments, so ``single.chapman(**datasets.carp)`` works.
"""

from html import escape
from types import MappingProxyType
from typing import Any

from capteach.core.display import html_table
from capteach.core.records import Record


class Dataset(Record):
    """The counts of one study.

    Attributes
    ----------
    title
        What was counted, and where.
    citation
        Where the counts were published.
    truth
        The real population, in the rare study that knows it; otherwise ``None``.
    """

    def __init__(self, title: str, citation: str, truth: int | None = None, **counts: Any) -> None:
        super().__init__(counts, about={"title": title, "citation": citation, "truth": truth})

    def __repr__(self) -> str:
        return f"{self.title}: {super().__repr__()}. Source: {self.citation}"

    def _repr_html_(self) -> str:
        lists = [value for value in self.values() if isinstance(value, tuple)]
        length = max(map(len, lists), default=1)
        columns = [value if isinstance(value, tuple) else (value,) * length for value in self.values()]
        rows = [[str(column[i]) if i < len(column) else "" for column in columns] for i in range(length)]
        source = f'<p style="max-width:50em"><small>Source: {escape(self.citation)}</small></p>'
        return f"<p><b>{escape(self.title)}</b></p>{html_table(list(self), rows)}{source}"


_NYANGOMA = (
    "Nyangoma, S. O. (1991). On the capture-recapture methods of estimating population size. "
    "MSc dissertation, University of Nairobi"
)
_SEBER_LE_CREN = (
    "Seber, G. A. F. and Le Cren, E. D. (1967). Estimating population parameters from catches large relative "
    "to the population. Journal of Animal Ecology 36, 631-643"
)
_POLLOCK = (
    "Pollock, K. H. Estimating the size of wildlife populations using capture techniques. "
    "Written for The Fascination of Statistics."
)

carp = Dataset(
    "Carp in Mogan Lake, Turkey",
    "Data of E. Duzgunes (1985), in Demir, U. and Akar, M., Estimation of fish population size by single "
    "marking and recapture method.",
    marked=330,
    caught=795,
    recaptured=27,
)

rodli_trout = Dataset(
    "Brown trout in Rodli Tarn, Norway",
    "Data of K. Dahl, in Ricker, W. E. (1975). Computation and interpretation of biological statistics of "
    "fish populations. Bulletin of the Fisheries Research Board of Canada 191.",
    marked=109,
    caught=177,
    recaptured=57,
)

golf_tees = Dataset(
    "Clusters of golf tees at St Andrews, Scotland: four observers pooled against four others",
    "Borchers, D. L., Buckland, S. T. and Zucchini, W. (2002). Estimating Animal Abundance: Closed "
    "Populations. Springer, London.",
    truth=250,
    marked=124,
    caught=142,
    recaptured=104,
)

raccoons = Dataset(
    "Raccoons in northern Florida: scats collected in each of five weeks",
    f"Data of M. C. Conner (1982), in {_POLLOCK}",
    marked=48,
    caught=(71, 22, 74, 28, 35),
    recaptured=(31, 11, 35, 9, 19),
)

pollock_example = Dataset(
    "Pollock's illustration (not field data)", _POLLOCK, marked=100, caught=50, recaptured=5
)

nyangoma_example = Dataset(
    "The dissertation's example 1 (not field data)",
    f"{_NYANGOMA}, section 3.1.",
    marked=1000,
    caught=500,
    recaptured=20,
)

golf_tee_frequencies = Dataset(
    "Clusters of golf tees at St Andrews: how many were found by exactly 1, 2, ... 8 observers",
    golf_tees.citation,
    truth=250,
    frequencies=(46, 28, 21, 13, 23, 14, 6, 11),
)

golf_tees_followed = Dataset(
    "Clusters of golf tees found by observers 1 to 4, followed through observers 5 and 6, then 7 and 8",
    golf_tees.citation,
    marked=124,
    second_only=15,
    third_only=26,
    both=63,
)

_NIXON = f"Data of Nixon, Edwards and Eberhardt (1967), in {_NYANGOMA}"

squirrels = Dataset(
    "Squirrels at Waterloo Wildlife Experiment Station, Ohio: eleven days of trapping",
    f"{_NIXON}, table 4.3.",
    caught=(38, 29, 31, 16, 20, 18, 17, 19, 16, 14, 5),
    recaptured=(0, 19, 23, 13, 19, 17, 14, 13, 14, 14, 5),
)

squirrel_frequencies = Dataset(
    "Squirrels at Waterloo Wildlife Experiment Station, Ohio: how many were caught once, twice, and so on",
    f"{_NIXON}, table 4.4.",
    frequencies=(23, 14, 9, 6, 8, 7, 3, 0, 2, 0, 0),
    occasions=11,
)

darters = Dataset(
    "Fantail darters removed from a reach of stream in seven electrofishing passes",
    "Mahon, R. (1980). Accuracy of catch-effort methods for estimating fish density and biomass in streams. "
    "Environmental Biology of Fishes 4, 343-363.",
    truth=1151,
    catches=(180, 115, 94, 84, 75, 58, 60),
)

kokanee = Dataset(
    "Kokanee in the Metolius River, 2007: single and double tags, then sightings",
    "Hyun, S.-Y., Reynolds, J. H. and Galbreath, P. F. (2012). Accounting for tag loss and its uncertainty "
    "in a mark-recapture study with a mixture of single and double tags. Transactions of the American "
    "Fisheries Society 141, 11-25. Counts as given in the R package Petersen.",
    marked_single=2807,
    marked_double=491,
    caught=11_444,
    recaptured_single=218,
    one_tag=24,
    both_tags=35,
)

sunfish = Dataset(
    "Redear sunfish in Gordy Lake, Indiana",
    "Gerking, S. D. (1953). Vital statistics of the fish population of Gordy Lake, Indiana. Transactions of "
    "the American Fisheries Society 82, 48-67.",
    caught=(10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 16, 5, 7, 19),
    recaptured=(0, 0, 0, 0, 0, 0, 2, 1, 5, 5, 4, 2, 2, 3),
    released=(10, 27, 17, 7, 1, 5, 6, 15, 9, 18, 14, 5, 6, 0),
)

hares = Dataset(
    "Snowshoe hares: six occasions of live trapping",
    "Data of Burnham and Cushwa, in Cormack, R. M. (1989). Log-linear models for capture-recapture. "
    "Biometrics 45, 395-413.",
    caught=(16, 28, 20, 26, 23, 32),
    recaptured=(0, 4, 11, 17, 17, 28),
)

hare_frequencies = Dataset(
    "Snowshoe hares: how many were caught once, twice, and so on",
    hares.citation,
    frequencies=(25, 22, 13, 5, 1, 2),
    occasions=6,
)

taxicabs = Dataset(
    "Taxicabs in Edinburgh: how many were sighted on exactly 1, 2, ... 10 occasions",
    "Carothers, A. D. (1973). Capture-recapture methods applied to a population with known parameters. "
    "Journal of Animal Ecology 42, 125-146.",
    truth=420,
    frequencies=(142, 81, 49, 7, 3, 1, 0, 0, 0, 0),
    occasions=10,
)

cottontail_frequencies = Dataset(
    "Cottontail rabbits, a population of known size: how many were caught once, twice, and so on",
    "Edwards, W. R. and Eberhardt, L. L. (1967). Estimating cottontail abundance from live trapping data. "
    "Journal of Wildlife Management 31, 87-96.",
    truth=135,
    frequencies=(43, 16, 8, 6, 0, 2, 1),
    occasions=18,
)

trout = Dataset(
    "Young trout removed from a section of a small stream in two electrofishing passes",
    f"{_SEBER_LE_CREN}, example 1.",
    catches=(79, 28),
)


revisited_fish = Dataset(
    "Two catches, all put back, and two more at a later visit",
    f"{_SEBER_LE_CREN}, example 4.",
    catches=(91, 54, 53, 12),
)

marked_trout = Dataset(
    "Trout marked on one day and fished again on the next (not field data)",
    f"{_SEBER_LE_CREN}, example 5.",
    marked=49,
    caught=50,
    recaptured=24,
)

few_marked_trout = Dataset(
    "A smaller study of the same kind (an illustration)",
    f"{_SEBER_LE_CREN}, example 6.",
    marked=27,
    caught=30,
    recaptured=10,
)

one_catch_trout = Dataset(
    "Young trout in a small stream: one fishing of a section, and two of a similar section",
    f"{_SEBER_LE_CREN}, examples 1 and 2.",
    caught=111,
    calibration=(79, 28),
)

fished_out_trout = Dataset(
    "Young trout in a reach of stream, fished until none was caught",
    f"{_SEBER_LE_CREN}, example 3.",
    catches=(224, 49, 11, 6, 4, 0, 0),
    population=294,
)

bass = Dataset(
    "Smallmouth bass in Little Silver Lake, Ontario: ten days' catches, and the traps set",
    "Omand, D. N. (1951). A study of populations of fish based on catch-effort statistics. Journal of "
    "Wildlife Management 15, 88-98. Counts as given in the R package FSA.",
    catches=(131, 69, 99, 78, 56, 76, 49, 42, 63, 47),
    effort=(7, 7, 7, 7, 7, 7, 7, 7, 7, 7),
)

lobsters = Dataset(
    "Lobsters at Tignish, Prince Edward Island, 1944: thousands of pounds and of traps, daily from 2 May",
    "DeLury, D. B. (1947). On the estimation of biological populations. Biometrics 3, 145-167. Figures as "
    "given in the R package FSAdata.",
    catches=(
        0.147, 2.796, 6.888, 7.723, 5.33, 8.839, 6.324, 3.569, 8.12, 8.084, 8.252,
        8.411, 6.757, 1.152, 1.5, 11.945, 6.995, 5.851, 3.221, 6.345, 3.035, 6.271,
        5.567, 3.017, 4.559, 4.721, 3.613, 0.473, 0.928, 2.784, 2.375, 2.64, 3.569,
    ),
    effort=(
        0.2, 3.78, 7.174, 8.85, 8.793, 9.504, 6.655, 3.685, 8.202, 8.585, 9.105,
        9.069, 7.92, 1.215, 1.471, 11.597, 8.47, 7.77, 3.43, 7.97, 4.74, 8.144,
        7.965, 5.198, 7.115, 8.585, 6.935, 1.06, 2.07, 5.725, 5.235, 5.48, 8.3,
    ),
)  # fmt: skip

capsids = Dataset(
    "Black-kneed capsids in an apple orchard",
    "Jolly, G. M. (1965). Explicit estimates from capture-recapture data with both death and immigration: "
    "stochastic model. Biometrika 52, 225-247.",
    caught=(54, 146, 169, 209, 220, 209, 250, 176, 172, 127, 123, 120, 142),
    recaptured=(0, 10, 37, 56, 53, 77, 112, 86, 110, 84, 77, 72, 95),
    released=(54, 143, 164, 202, 214, 207, 243, 175, 169, 126, 120, 120, 0),
    seen_again=(24, 80, 70, 71, 109, 101, 108, 99, 70, 58, 44, 35, 0),
)

conne_smolts = Dataset(
    "Salmon smolts leaving the Conne River, Newfoundland, by week, 1992",
    "Schwarz, C. J. Conne River 1992 Data. Vignette of the R package SPAS.",
    marked=(1836, 1608, 1122, 289, 91, 29),
    caught=(2044, 8937, 2410, 669, 179, 134),
    recaptured=(
        (149, 126, 0, 0, 0, 0),
        (0, 308, 65, 0, 0, 0),
        (0, 0, 161, 77, 0, 0),
        (0, 0, 0, 67, 7, 0),
        (0, 0, 0, 0, 17, 3),
        (0, 0, 0, 0, 0, 13),
    ),
)

rock_bass = Dataset(
    "Rock bass in Cayuga Lake, New York: one season's catch at each age from 6 to 11 years",
    "Robson, D. S. and Chapman, D. G. (1961). Catch curves and mortality rates. Transactions of the American "
    "Fisheries Society 90, 181-189. Counts as given in the R package FSAdata.",
    catches=(118, 73, 36, 14, 1, 1),
)

rome_hiv = Dataset(
    "People with HIV in Rome: which of four reporting centres had a record of them",
    "Abeni, Brancato and Perucci (1994). Capture-recapture to estimate the size of the population with human "
    "immunodeficiency virus type 1 infection. Epidemiology 5, 410-414. Counts as given in the R package "
    "Rcapture.",
    histories=MappingProxyType({
        "0001": 205, "0010": 621, "0011": 11, "0100": 545, "0101": 10, "0110": 35, "0111": 3,
        "1000": 403, "1001": 6, "1010": 20, "1100": 33, "1101": 1, "1110": 3,
    }),
)  # fmt: skip

cottontails = Dataset(
    "Cottontail rabbits, a population of known size: the catch on each of 18 occasions, and the frequencies",
    f"{cottontail_frequencies.citation} Counts summarised from the R package RMark.",
    truth=cottontail_frequencies.truth,
    caught=(9, 8, 9, 14, 8, 5, 18, 11, 4, 3, 16, 5, 2, 7, 9, 0, 4, 10),
    recaptured=(0, 2, 6, 3, 4, 4, 8, 4, 3, 2, 7, 5, 1, 2, 3, 0, 4, 8),
    **cottontail_frequencies,
)

golf_tee_survey = Dataset(
    "Clusters of golf tees at St Andrews: eight observers' finds, in no real order, and the frequencies",
    f"{golf_tees.citation} Counts summarised from the R package wisp.",
    truth=golf_tees.truth,
    caught=(64, 67, 73, 59, 69, 58, 63, 93),
    recaptured=(0, 34, 55, 50, 58, 54, 58, 75),
    frequencies=golf_tee_frequencies.frequencies,
    occasions=8,
)
