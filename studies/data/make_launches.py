"""Writes synthetic_launches.csv: 100 made-up launches in orbit families that rideshares have used."""

import math
import random
import sys
from pathlib import Path
from typing import NamedTuple

SEED = 2020
EPOCH = "2020-01-01T00:00:00Z"
MU, RADIUS, J2 = 398600.0, 6378.0, 0.0010826
SUN_RATE = 2.0 * math.pi / (365.2422 * 86400.0)  # rad/s


class Family(NamedTuple):
    name: str
    count: int
    inclination_deg: tuple[float, float] | None  # None is sun-synchronous
    perigee_km: tuple[float, float]
    apogee_over_perigee_km: tuple[float, float]


FAMILIES = (
    Family("sun-synchronous", 40, None, (505, 780), (2, 20)),
    Family("station-like", 5, (51.6, 51.7), (395, 420), (2, 15)),
    Family("mid-inclination", 9, (35, 66), (470, 720), (2, 30)),
    Family("high 74", 20, (73.98, 74.04), (1410, 1480), (10, 40)),
    Family("low 74", 3, (74.0, 74.07), (760, 790), (10, 30)),
    Family("low 83", 6, (82.9, 83.0), (970, 1000), (20, 50)),
    Family("high 82.5", 8, (82.5, 82.6), (1390, 1485), (10, 30)),
    Family("high 52", 4, (51.97, 52.03), (1400, 1415), (1, 5)),
    Family("eccentric", 5, (63, 82), (320, 700), (600, 1800)),
)


def sun_synchronous_deg(a: float, e: float) -> float:
    """The inclination at which J2 turns the node once a year."""
    fastest = 1.5 * math.sqrt(MU / a**3) * J2 * (RADIUS / (a * (1.0 - e * e))) ** 2
    return math.degrees(math.acos(-SUN_RATE / fastest))


def launches_csv() -> str:
    draw = random.Random(SEED).uniform
    rows = []
    for family in FAMILIES:
        first_node, sector = draw(0, 360), 360 / family.count
        for k in range(family.count):
            perigee = RADIUS + draw(*family.perigee_km)
            a = perigee + draw(*family.apogee_over_perigee_km) / 2
            e = 1.0 - perigee / a
            tilt = draw(*family.inclination_deg) if family.inclination_deg else sun_synchronous_deg(a, e)
            node = (first_node + sector * (k + draw(0, 1))) % 360  # one in each sector, so all round
            orbit = f"{a:.3f},{e:.6f},{tilt:.3f},{node:.3f},{draw(0, 360):.3f},{draw(0, 360):.3f}"
            rows.append(f"{len(rows) + 1},{EPOCH},{orbit},synthetic {family.name} no. {k + 1}\n")
    return "id,epoch,a_km,e,i_deg,raan_deg,argp_deg,mean_anomaly_deg,name\n" + "".join(rows)


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("synthetic_launches.csv")
    target.write_bytes(launches_csv().encode())
