# The rules of CTOC9-B, which `physics: competition` lays over common.yaml. They ask for 30 days of service,
# and nothing under `mission`.

earth:
  mu_km3_s2: 398600.0
  radius_km: 6378.0
  j2: 0.0010826
  flattening: 0.0

schedule:
  construction_start: 2020-01-01  # UTC; a number is read as MJD2000
  service_start: 2020-04-01       # every satellite is in its slot by then

costs:
  satellite: 0.05
  piggyback: 0.2
  dedicated_launch: 1.2
  budget: 10

spacecraft:
  dry_mass_kg: 80
  fuel_kg: 20
  isp_s: 300
