# Augmentation, the paper's purpose. Between tall buildings only the sky above 35° is open, and two
# made-up systems in medium orbit often fall short. How few of ours lift them to 99% for five years?

results_dir: results/street_canyon
physics: real
effort: quick

sites:
  region: {south_deg: 30, north_deg: 36, west_deg: 130, east_deg: 141}
  spacing_km: 250

launches:
  file: bundled:synthetic_rides.csv
  synthetic: true

existing:  # each entry has a clock of its own. Real TLE or OMM files go here as they are
  - {name: Synthetic A, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC A, synthetic: true}
  - {name: Synthetic B, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC B, synthetic: true}

schedule:
  construction_start: 2028-01-01
  service_start: 2029-04-01

sampling: {dense_step_s: 61}
requirement: {dop: pdop, limit: 10, availability_percent: 99, elevation_mask_deg: 35}
mission:
  life_years: 5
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
  title: Augmentation in the street canyons of southern Japan
