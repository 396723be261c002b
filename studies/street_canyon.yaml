# Augmentation, the paper's purpose. In a street only a strip of the sky is open, and two made-up systems in
# medium orbit often fall short. How few of ours lift them to 95% for five years, though some fail?

results_dir: results/street_canyon
physics: real
effort: quick

sites:
  file: bundled:synthetic_streets.csv  # each has an azimuth, a width and the height of its walls
  synthetic: true

launches:
  file: bundled:synthetic_rides.csv
  synthetic: true

existing:  # each entry has a clock. Real TLE or OMM files go here as they are
  - {name: Synthetic A, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC A, synthetic: true}
  - {name: Synthetic B, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC B, synthetic: true}

schedule:
  construction_start: 2028-01-01
  service_start: 2029-10-01

requirement:
  accuracy: {horizontal_m: 5}
  availability_percent: 95
  clocks: Synthetic A  # ours keep its time, so even one of them helps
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
