"""Writes the made-up launches and navigation satellites of the example studies."""

import random
from datetime import date, timedelta
from pathlib import Path

SEED = 2028
# The count, the inclination, and the range of altitudes in km.
FAMILIES = ((16, 45.0, (560, 800)), (8, 97.7, (520, 680)), (4, 53.0, (510, 560)))
# The name, the inclination, revolutions a day, planes and slots.
SYSTEMS = (("A", 55.0, 2.00563, 6, 5), ("B", 56.0, 1.70475, 3, 8))
SMALLER_SYSTEM = ("C", 55.0, 2.00563, 6, 4)
# For a launch and for each seat: in the competition's unit, and in M$ for 150 kg at $7,000 a kg.
PRICES = {"synthetic_dated_launches": (0.1, 0.0125), "synthetic_rides": (0.0, 1.05)}


def dated_launches(base_price: float, seat_price: float) -> str:
    draw = random.Random(SEED).random
    lines = ["id,name,date,altitude_km,inclination_deg,raan_deg,seats,price"]
    for count, inclination, (low, high) in FAMILIES:
        for _ in range(count):
            day = date(2028, 1, 1) + timedelta(days=int(220 * draw()))
            seats = (8, 12, 16)[int(3 * draw())]
            orbit = f"{low + (high - low) * draw():.0f},{inclination},{360 * draw():.1f}"
            lines.append(
                f"{len(lines)},synthetic,{day},{orbit},{seats},{base_price + seat_price * seats:.2f}"
            )
    return "\n".join(lines) + "\n"


def rides_by_kg() -> str:
    """Six a year for three years. Those to 45° give no node."""
    draw = random.Random(SEED).random
    lines = ["id,name,date,altitude_km,inclination_deg,ltan,capacity_kg,price_per_kg"]
    for k in range(18):
        day, altitude = date(2028, 1, 15) + timedelta(days=61 * k + int(20 * draw())), 500 + 100 * draw()
        polar = f"{97.4 + 0.004 * (altitude - 500):.2f},{int(24 * draw()):02d}:30"
        plane = "45.0," if k % 3 == 0 else polar
        lines.append(f"{k + 1},synthetic,{day},{altitude:.0f},{plane},{(3600, 4500)[int(2 * draw())]},0.007")
    return "\n".join(lines) + "\n"


def two_families() -> str:
    """Six rides to each inclination in 2028, with their nodes evenly spread."""
    lines = ["id,name,date,altitude_km,inclination_deg,raan_deg,seats,price"]
    for inclination in (45.0, 97.7):
        for k in range(6):
            day = date(2028, 1, 15) + timedelta(days=30 * k)
            lines.append(f"{len(lines)},synthetic,{day},580,{inclination},{60 * k},16,16.8")
    return "\n".join(lines) + "\n"


def navigation_satellites(systems: tuple = SYSTEMS) -> str:
    lines = [
        "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,"
        "ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
    ]
    for name, inclination, motion, planes, slots in systems:
        for k in range(planes * slots):
            plane, slot = divmod(k, slots)
            raan, anomaly = 360 * plane / planes + inclination, 360 * (slot + plane / planes) / slots
            orbit = f"{motion},0.0001,{inclination},{raan % 360:.1f},0,{anomaly:.1f},0"
            lines.append(f"SYNTHETIC {name}{k + 1:02d},{90000 + len(lines)},2028-10-01T00:00:00,{orbit}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for name, prices in PRICES.items():
        Path(__file__).with_name(f"{name}.csv").write_text(dated_launches(*prices), encoding="utf-8")
    Path(__file__).with_name("synthetic_rides_by_kg.csv").write_text(rides_by_kg(), encoding="utf-8")
    Path(__file__).with_name("synthetic_two_families.csv").write_text(two_families(), encoding="utf-8")
    Path(__file__).with_name("synthetic_gnss.csv").write_text(navigation_satellites(), encoding="utf-8")
    Path(__file__).with_name("synthetic_gnss_24.csv").write_text(
        navigation_satellites((SMALLER_SYSTEM,)), encoding="utf-8"
    )
