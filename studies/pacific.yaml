# A gridded region across the date line, under real physics, on made-up launches that each have their
# own date, seats and price.

results_dir: results/pacific
physics: real
effort: quick

sites:
  region: {south_deg: -24, north_deg: -12, west_deg: 165, east_deg: -168}
  spacing_km: 400

launches:
  file: bundled:synthetic_dated_launches.csv
  synthetic: true

schedule:
  construction_start: 2028-01-01
  service_start: 2028-10-01

requirement: {dop: hdop, limit: 4, availability_percent: 99.5}
spacecraft: {fuel_kg: 25}

designs:
  best:
    method: best

report:
  title: Navigation from Vanuatu to Samoa
