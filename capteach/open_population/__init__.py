"""Populations with births and deaths: survival, dilution, and the Jolly-Seber model."""

from capteach.open_population.cormack import CormackFit, cormack_survival
from capteach.open_population.jolly import JollySeberFit, jolly_seber
from capteach.open_population.tables import OpenTable, open_table

__all__ = ["CormackFit", "JollySeberFit", "OpenTable", "cormack_survival", "jolly_seber", "open_table"]
