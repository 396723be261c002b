# The whole workflow in under a minute, for tests: three sites, served for six minutes.
results_dir: results/tiny
effort: quick
physics: competition

sites:
  file: sites.csv
launches:
  file: synthetic_launches.csv
  synthetic: true

sampling: {service_days: 1, days: [1], hours_per_day: 0.1, step_s: 120, dense_step_s: 300}

designs:
  found:
    method: search
    runs: 2
    de: {population: 20, generations: 40}
  given:
    method: given
    planner: five_impulse
    parameters:
      radius_km: 19500
      inclination_deg: 55
      planes: 2
      slots: 4
      phasing: 1.72
      raan_start_deg: 271
      raan_span_deg: 47
      mean_anomaly_deg: 352
