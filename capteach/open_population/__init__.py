"""Populations with births and deaths: survival, dilution, and the Jolly-Seber model."""

from capteach.open_population.catch_curves import (
    catch_curve_fit,
    chapman_robson,
    heincke,
    truncated_catch_curve,
)
from capteach.open_population.cormack import CormackFit, cormack_survival
from capteach.open_population.jolly import JollySeberFit, jolly_seber
from capteach.open_population.release_ratios import jackson_leslie, two_releases
from capteach.open_population.tables import OpenTable, open_table

__all__ = [
    "CormackFit",
    "JollySeberFit",
    "OpenTable",
    "catch_curve_fit",
    "chapman_robson",
    "cormack_survival",
    "heincke",
    "jackson_leslie",
    "jolly_seber",
    "open_table",
    "truncated_catch_curve",
    "two_releases",
]
