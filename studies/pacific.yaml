# A gridded region across the date line, served for seven years from made-up launches that each have their
# own date, seats and price.

results_dir: results/pacific
physics: real
effort: quick

sites:
  region: {south_deg: -24, north_deg: -12, west_deg: 165, east_deg: -168}
  spacing_km: 400

launches:
  file: bundled:synthetic_rides.csv
  synthetic: true

schedule:
  construction_start: 2028-01-01
  service_start: 2029-04-01

requirement: {dop: hdop, limit: 4, availability_percent: 99.5}
mission:
  life_years: 7
  altitude_km: [800, 1200]
  min_separation_km: 20
  disposal_altitude_km: 300
  station_keeping_m_s: 3
  fuel_margin_percent: 10
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300, drag_area_m2: 1}
costs: {unit: M$, satellite: 2, piggyback: 12, dedicated_launch: 74, budget: 900}
rides: {dedicated_seats: 30, dedicated_altitude_km: 600}

designs:
  best:
    method: best

report:
  title: Navigation from Vanuatu to Samoa
