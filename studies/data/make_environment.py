"""Writes the tables of air density and of trapped protons. It needs the packages pymsis and aep8.

Density is NRLMSISE-00's (Picone, Hedin, Drob and Aikin, 2002), averaged over the globe, the day and the
year. Flux is AP8-MIN's (Sawyer and Vette, 1976), averaged over a circular orbit as the Earth turns under it.
"""

import json
from pathlib import Path

import aep8
import numpy as np
import pymsis
from astropy import units
from astropy.coordinates import EarthLocation
from astropy.time import Time

PACKAGE = Path(__file__).parents[2] / "src" / "piggynav"
SOLAR_FLUX, AP = 200.0, 15.0  # F10.7 and Ap, as in the highest year of a strong solar cycle
MEAN_SOLAR_FLUX = 140.0  # over a whole cycle
DENSITY_ALTITUDES = [*range(100, 1000, 25), *range(1000, 3001, 100)]
FLUX_ALTITUDES = [300, 400, 475, 550, 650, 800, 950, 1100, 1300, 1500, 1750, 2000, 2500, 3000, 3500]
FLUX_ALTITUDES += [4000, 5000, 6000, 8000, 10000, 13000, 16000, 20000]
FLUX_INCLINATIONS = [0, 10, 20, 30, 40, 50, 60, 70, 80, 90]
EARTH_RADIUS = 6378.137  # km


def density(altitude: float, solar_flux: float) -> float:
    dates = np.arange("2002-01-15", "2003-01-01", 61, dtype="datetime64[D]")
    longitudes, latitudes = np.arange(0.0, 360.0, 30.0), np.degrees(np.arcsin(np.linspace(-0.95, 0.95, 20)))
    sun = np.full(len(dates), solar_flux)
    air = pymsis.calculate(
        dates, longitudes, latitudes, altitude, sun, sun, np.full((len(dates), 7), AP), version=0
    )
    return float(f"{air[..., pymsis.Variable.MASS_DENSITY].mean():.3e}")


def proton_flux(altitude: float, inclination: float) -> float:
    """Above 30 MeV, in /cm²/s."""
    node, latitude = np.meshgrid(
        np.radians(np.arange(0.0, 360.0, 6.0)), np.radians(np.arange(-88.0, 90.0, 4.0))
    )
    tilt = np.radians(inclination)
    along, across = np.cos(latitude), np.sin(latitude) * np.cos(tilt)
    x, y = along * np.cos(node) - across * np.sin(node), along * np.sin(node) + across * np.cos(node)
    places = (EARTH_RADIUS + altitude) * np.array([x, y, np.sin(latitude) * np.sin(tilt)])
    location = EarthLocation.from_geocentric(*places, unit=units.km)
    flux = aep8.model("p", "min").integral_flux(location, Time("2020-01-01"), 30 * units.MeV)
    return float(f"{np.nan_to_num(flux.value).clip(0.0).mean():.3g}")


if __name__ == "__main__":
    air = {
        "source": f"NRLMSISE-00 through pymsis, at F10.7 = {SOLAR_FLUX:g} and Ap = {AP:g}; "
        f"the mean sun has F10.7 = {MEAN_SOLAR_FLUX:g}",
        "altitude_km": DENSITY_ALTITUDES,
        "density_kg_m3": [density(altitude, SOLAR_FLUX) for altitude in DENSITY_ALTITUDES],
        "mean_sun_density_kg_m3": [density(altitude, MEAN_SOLAR_FLUX) for altitude in DENSITY_ALTITUDES],
    }
    (PACKAGE / "orbits/assets/density.json").write_text(json.dumps(air) + "\n")
    protons = {
        "source": "AP8-MIN through aep8, above 30 MeV",
        "altitude_km": FLUX_ALTITUDES,
        "inclination_deg": FLUX_INCLINATIONS,
        "flux_per_cm2_s": [[proton_flux(h, i) for i in FLUX_INCLINATIONS] for h in FLUX_ALTITUDES],
    }
    (PACKAGE / "report/assets/protons.json").write_text(json.dumps(protons) + "\n")
