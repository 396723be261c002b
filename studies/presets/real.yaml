# What a real mission lays over common.yaml. It has no default date, price, budget, launcher or spacecraft.
# A study turns a safeguard off by setting it to null.
#
# These defaults follow from other settings, and stand in piggynav/settings/defaults.py:
#   mission.altitude_km        from spacecraft.min_altitude_km to 1,400 km
#   spacecraft.drag_area_m2    0.01 m² for each kg of dry mass
#   mission.deorbit_years      5, unless mission.disposal_altitude_km is null
#   mission.failures           3% a year, each replaced in 180 days. A study that names any gets only those
#   spacecraft.spirals         false for a chemical engine whose burns can be split
#   spacecraft.thrust_in_shadow        false for an engine that spirals, unless it has a duty_percent
#   requirement.availability_percent   99.9 in place of 100, where satellites fail

earth:                               # WGS84
  mu_km3_s2: 398600.4418
  radius_km: 6378.137
  j2: 1.08262668e-3
  flattening: 0.0033528106647474805  # 1 / 298.257223563

mission:
  life_years: 5
  min_separation_km: 10
  disposal_altitude_km: 300
  station_keeping_m_s: 3             # each year
  fuel_margin_percent: 10

spacecraft:
  checkout_days: 14
