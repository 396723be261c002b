# Satellites with Hall thrusters, on made-up rides that are sold by the kilogram, with two vehicles to hire.
# The rides to 45° do not give their node.

results_dir: results/electric
physics: real
effort: quick

sites:
  region: {south_deg: -39, north_deg: -11, west_deg: 113, east_deg: 154}
  spacing_km: 700

launches:
  file: bundled:synthetic_rides_by_kg.csv
  synthetic: true

schedule:
  construction_start: 2028-01-01
  service_start: 2031-07-01

requirement: {dop: pdop, limit: 6, availability_percent: 99, elevation_mask_deg: 10}
mission:
  life_years: 5
  altitude_km: [900, 1050]
  min_separation_km: 20
  disposal_altitude_km: 350
  station_keeping_m_s: 3
  fuel_margin_percent: 10
spacecraft:
  dry_mass_kg: 137
  fuel_kg: 13
  isp_s: 1500
  thrust_mn: 15
  duty_percent: 80
  drag_area_m2: 1
  min_altitude_km: 450
costs: {unit: M$, satellite: 2, piggyback: 30, budget: 1000}
rides:
  vehicles:
    - {name: Medium, price: 74, capacity_kg: 6000, altitude_km: 600, inclination_deg: [30, 98],
       first_date: 2028-06-01, days_between: 180, most: 3}
    - {name: Small, price: 9, capacity_kg: 300, altitude_km: 500, inclination_deg: [39, 98],
       first_date: 2028-03-01, days_between: 120, most: 4}

designs:
  best:
    method: best

report:
  title: Navigation for Australia, on electric thrusters
