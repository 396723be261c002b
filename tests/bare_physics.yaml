# Real physics and nothing else: the competition's numbers, with every safeguard off. Tests and benchmarks of
# the dynamics start from it, and turn on only what they look at.
physics: real
sites: {file: "bundled:china_cities.csv"}
launches: {file: "bundled:synthetic_launches.csv", synthetic: true}
schedule: {construction_start: 2020-01-01, service_start: 2020-04-01}
costs: {satellite: 0.05, piggyback: 0.2, dedicated_launch: 1.2, budget: 10}
spacecraft: {dry_mass_kg: 80, fuel_kg: 20, isp_s: 300, drag_area_m2: null, checkout_days: null, thrust_in_shadow: null}
mission:
  life_years: null
  altitude_km: null
  min_separation_km: null
  disposal_altitude_km: null
  station_keeping_m_s: null
  fuel_margin_percent: null
  failures: null
