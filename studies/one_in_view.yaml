# One satellite in view at every latitude, at Iridium's altitude and mask. The vehicle and its price are made up.

results_dir: results/one_in_view
physics: real
effort: quick

sites:
  file: bundled:latitudes.csv

launches: null

schedule:
  construction_start: 2028-01-01
  service_start: 2031-01-01

requirement: {dop: none, in_view: 1, availability_percent: 99.5, elevation_mask_deg: 8.2}
mission:
  life_years: 5
  altitude_km: [780, 780]
  min_separation_km: 20
  disposal_altitude_km: 300
  station_keeping_m_s: 3
  fuel_margin_percent: 10
  failures: null  # the comparison is of geometry alone. A programme should allow for them
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300, drag_area_m2: 1}
costs: {unit: M$, satellite: 2, budget: 1500}
rides:
  vehicles:
    - {name: Medium, price: 74, seats: 11, altitude_km: 600, inclination_deg: [30, 98],
       first_date: 2028-03-01, days_between: 45, most: 10}

designs:
  best:
    method: best

report:
  title: One satellite in view, everywhere
