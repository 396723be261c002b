# A first service from few satellites: a receiver at rest finds itself by Doppler within a quarter of an hour.
# The rides are made up. docs/service.md has the model.

results_dir: results/doppler
effort: quick

sites:
  region: {south_deg: -38, north_deg: -12, west_deg: 113, east_deg: 154}
  spacing_km: 1000

launches:
  file: bundled:synthetic_rides.csv
  synthetic: true

schedule:
  construction_start: 2028-01-01
  service_start: 2029-10-01

requirement:
  doppler: {horizontal_m: 50, window_s: 900}
  availability_percent: 95
mission:
  altitude_km: [800, 1200]
  failures: null  # the fewest that the geometry allows. A programme should allow for them
spacecraft: {dry_mass_kg: 115, fuel_kg: 35, isp_s: 300, drag_area_m2: 1}
costs: {unit: M$, satellite: 2}

report:
  title: Positioning by Doppler over Australia
