# What `physics: real` changes in config.yaml: the WGS84 Earth. It also turns on the short-period
# J2 terms at both hand-overs.
earth:
  mu_km3_s2: 398600.4418
  radius_km: 6378.137
  j2: 1.08262668e-3
  flattening: 0.0033528106647474805  # 1 / 298.257223563
