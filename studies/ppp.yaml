# Centimetres sooner: how few of ours let precise point positioning (PPP) converge in five minutes, beside two
# made-up systems in medium orbit? The rides are made up too. docs/service.md has the model.

results_dir: results/ppp
effort: quick

sites:
  region: {south_deg: -38, north_deg: -12, west_deg: 113, east_deg: 154}
  spacing_km: 1000

launches:
  file: bundled:synthetic_rides.csv
  synthetic: true

existing:
  - {name: Synthetic C, file: "bundled:synthetic_gnss_24.csv", synthetic: true}
  - {name: Synthetic B, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC B, synthetic: true}

schedule:
  construction_start: 2028-01-01
  service_start: 2029-10-01

requirement:
  convergence: {horizontal_m: 0.15, window_s: 300}
  availability_percent: 95
mission:
  altitude_km: [800, 1200]
  failures: null  # the fewest that the geometry allows. A programme should allow for them
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300, drag_area_m2: 1}
costs: {unit: M$, satellite: 2}

report:
  title: Faster PPP over Australia
