"""A sample sheet of each layout. Those with no citation here are made up or simulated."""

from pathlib import Path

from capteach.core.counts import as_choice

SAMPLES = {
    "two-sample.csv": "Made up: two samples from each of three ponds",
    "schnabel.csv": "The sunfish of Gordy Lake, from Gerking (1953)",
    "histories.csv": "Simulated: 150 mice on six nights, some much bolder than others",
    "histories.inp": "Simulated: 120 newts on five nights, as a MARK file",
    "matrix.csv": "Simulated: 60 lizards on five days",
    "tags.csv": "Simulated: 90 voles on five nights",
    "open-tags.csv": "Simulated: about 150 damselflies over seven weeks, with a survival of 0.75",
    "frequencies.csv": "The taxicabs of Edinburgh, from Carothers (1973)",
    "removal.csv": "Made up: electrofishing at four sites",
    "catch-effort.csv": "Simulated: 2,000 crayfish, trapped and kept over eight nights",
}


def sample(name: str) -> Path:
    """Return the path of one of the `SAMPLES`.

    Examples
    --------
    >>> sample("removal.csv").read_text().splitlines()[0]
    'site,species,pass1,pass2,pass3,pass4'
    """
    return Path(__file__).with_name(as_choice("The sample", name, SAMPLES))
