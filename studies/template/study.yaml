# A piggynav study. Run it with `piggynav run study.yaml`, then open results/report.html.
# docs/settings.md lists every setting. A run lists the defaults that shaped its answer.

results_dir: results    # relative to where you run it
physics: real           # WGS84, J2's short-period terms, and a requirement that holds for the whole life
effort: quick           # standard searches about three times as long, and often saves satellites

sites:
  file: sites.csv       # or a workbook, GeoJSON, or a box: region: {south_deg: 55, north_deg: 71, ...}

launches:
  file: synthetic_launches.csv  # or TLE or OMM. `piggynav launches FILE` shows how a file is understood
  synthetic: true       # remove this once they are your own

schedule:               # UTC. The longer the construction, the more planes each launch can drift to
  construction_start: 2028-01-01
  service_start: 2030-07-01

requirement:
  dop: pdop             # gdop | pdop | hdop | vdop | tdop; or none, with in_view: 1
  limit: 6
  availability_percent: 99
  elevation_mask_deg: 10

mission:                # each has a safe default, and null turns it off
  life_years: 5
  altitude_km: [800, 1200]    # higher needs fewer satellites, but the proton flux climbs steeply
  min_separation_km: 20       # between any two of ours
  disposal_altitude_km: 300   # the perigee to come down to
  deorbit_years: 5            # from then to re-entry, at most
  station_keeping_m_s: 3      # each year, avoiding collisions included
  fuel_margin_percent: 10
  failures:                   # the requirement must hold in the worst year, on average
    percent_a_year: 3         # of those still working, from each one's launch
    early_percent: 2          # lost before they reach their slot
    replacement_days: 180     # a slot stays empty this long; with null, until a spare reaches it
    spares: 0                 # launched with the rest, and parked low

spacecraft:
  dry_mass_kg: 115
  fuel_kg: 35
  isp_s: 300
  drag_area_m2: 1
  # thrust_mn: 1000     # splits the burns. For an electric thruster, raise isp_s too
  checkout_days: 14     # from launch to the first burn
  min_altitude_km: 450  # rides go as low as this
  design_life_years: null  # from launch. A ride that is too early for it is left out

costs:                  # made up. A launch's own price and seats, in its file, come first
  unit: M$
  satellite: 2
  piggyback: 17
  dedicated_launch: 74  # without it, only the rides above are on offer
  budget: 800
  # For the cash flow alone: development, ground, operations_a_year, insurance_percent, discount_percent

rides:
  dedicated_seats: 30
  dedicated_altitude_km: 600

designs:
  best:
    method: best
  # options: {method: best, goal: front}
  # afford: {method: best, goal: service, most_satellites: 24}

# trades:
#   spacecraft.fuel_kg: [30, 35, 40]

report:
  title: Navigation for the Nordic countries
