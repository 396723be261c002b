# Three years into service, satellites 2, 8 and 9 of twelve are lost. All is made up.
physics: real
effort: quick
sites: {file: sites.csv}
launches: {file: rides.csv, synthetic: true}
schedule: {construction_start: 2033-01-01, service_start: 2034-07-01}
requirement: {dop: none, in_view: 1, availability_percent: 95, elevation_mask_deg: 10}
mission:
  life_years: 3
  in_orbit: flying.txt
  altitude_km: [1000, 1200]
  min_separation_km: 20
  disposal_altitude_km: 350
  station_keeping_m_s: 3
  fuel_margin_percent: 10
  failures: null
spacecraft: {dry_mass_kg: 137, fuel_kg: 13, isp_s: 1500, thrust_mn: 15, duty_percent: 80, drag_area_m2: 1, min_altitude_km: 450}
costs: {unit: M$, satellite: 2, budget: 200}
rides: {vehicles: []}
designs:
  keep: {method: given, file: kept.txt}
sampling: {service_days: 1, days: [1], step_s: 600, dense_step_s: 300}
