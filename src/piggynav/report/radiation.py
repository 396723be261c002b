"""The flux of trapped protons in a circular orbit, from the table of studies/data/make_environment.py."""

import json
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

_TABLE = json.loads((Path(__file__).parent / "assets" / "protons.json").read_text())


def proton_flux(altitude_km: float, inclination_deg: float) -> float:
    """Above 30 MeV, in /cm²/s, averaged over the orbit, by AP8-MIN. It is flux, not dose."""
    altitudes = _TABLE["altitude_km"]
    by_inclination = PchipInterpolator(altitudes, np.log1p(_TABLE["flux_per_cm2_s"]))(
        np.clip(altitude_km, altitudes[0], altitudes[-1])
    )
    tilt = min(inclination_deg, 180.0 - inclination_deg)
    return float(np.expm1(PchipInterpolator(_TABLE["inclination_deg"], by_inclination)(tilt)))
