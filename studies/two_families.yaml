# A tall strip that neither of two families of made-up rides can serve alone, so it takes two shells.

results_dir: results/two_families
physics: real
effort: quick

sites:
  region: {south_deg: 35, north_deg: 70, west_deg: 10, east_deg: 11}
  spacing_km: 280

launches:
  file: bundled:synthetic_two_families.csv
  synthetic: true

schedule:
  construction_start: 2028-01-01
  service_start: 2030-07-01

requirement: {dop: pdop, limit: 6, availability_percent: 99}
mission:
  life_years: 5
  altitude_km: [800, 1200]
  min_separation_km: 20
  disposal_altitude_km: 300
  station_keeping_m_s: 3
  fuel_margin_percent: 10
  failures: null  # the example is of geometry alone. A programme should allow for them
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300, drag_area_m2: 1}
costs: {unit: M$, satellite: 2, piggyback: 17, budget: 900}
rides: {vehicles: []}

designs:
  best:
    method: best

report:
  title: Navigation from two families of rides
