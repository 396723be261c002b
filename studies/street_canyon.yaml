# Augmentation, the paper's purpose. Between tall buildings only the sky above 35° is open, and two
# made-up systems in medium orbit often fall short. How few of ours lift them to 99%?

results_dir: results/street_canyon
physics: real
effort: quick

sites:
  region: {south_deg: 30, north_deg: 36, west_deg: 130, east_deg: 141}
  spacing_km: 250

launches:
  file: bundled:synthetic_dated_launches.csv
  synthetic: true

existing:  # each entry has a clock of its own. Real TLE or OMM files go here as they are
  - {name: Synthetic A, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC A, synthetic: true}
  - {name: Synthetic B, file: "bundled:synthetic_gnss.csv", match: ^SYNTHETIC B, synthetic: true}

schedule:
  construction_start: 2028-01-01
  service_start: 2028-10-01

sampling: {dense_step_s: 61}
requirement: {dop: pdop, limit: 10, availability_percent: 99, elevation_mask_deg: 35}
spacecraft: {fuel_kg: 25}

designs:
  best:
    method: best

report:
  title: Augmentation in the street canyons of southern Japan
