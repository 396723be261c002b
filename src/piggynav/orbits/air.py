"""The air's density, which varies tenfold over the solar cycle.

Fuel is budgeted for a high sun, so that it lasts in any year, and decay takes the mean sun.
studies/data/make_environment.py writes the table from NRLMSISE-00.
"""

import json
from pathlib import Path

import numpy as np

DRAG_COEFFICIENT = 2.2
USUAL_AREA_TO_MASS = 0.01  # m² for each kg of dry mass
_TABLE = json.loads((Path(__file__).parent / "assets" / "density.json").read_text())
ALTITUDES = np.array(_TABLE["altitude_km"], float)
LOG_DENSITIES = np.log(_TABLE["density_kg_m3"])
MEAN_SUN_LOG_DENSITIES = np.log(_TABLE["mean_sun_density_kg_m3"])
