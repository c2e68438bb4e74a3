"""Populations with births and deaths: survival, dilution, and the Jolly-Seber model."""

from capteach.open_population.catch_curves import (
    catch_curve_fit,
    chapman_robson,
    heincke,
    truncated_catch_curve,
)
from capteach.open_population.cormack import CormackFit, cormack_survival
from capteach.open_population.jackson import jackson_negative, jackson_positive
from capteach.open_population.jolly import JollySeberFit, jolly_seber
from capteach.open_population.parker import parker_model, parker_regression
from capteach.open_population.release_ratios import jackson_leslie, two_releases
from capteach.open_population.tables import OpenTable, open_table
from capteach.open_population.trellis import chapman_poisson, fisher_ford
from capteach.open_population.triple_catch import bailey_triple_catch, leslie_chitty

__all__ = [
    "CormackFit",
    "JollySeberFit",
    "OpenTable",
    "bailey_triple_catch",
    "catch_curve_fit",
    "chapman_poisson",
    "chapman_robson",
    "cormack_survival",
    "fisher_ford",
    "heincke",
    "jackson_leslie",
    "jackson_negative",
    "jackson_positive",
    "jolly_seber",
    "leslie_chitty",
    "open_table",
    "parker_model",
    "parker_regression",
    "truncated_catch_curve",
    "two_releases",
]
