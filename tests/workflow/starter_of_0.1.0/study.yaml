# A piggynav study. Run it with `piggynav run study.yaml`, then open results/report.html.
# It names only what differs from the defaults; docs/settings.md lists them all.

results_dir: results    # relative to where you run it
physics: real           # WGS84, and J2's short-period terms at the hand-overs
effort: quick           # standard searches about three times as long, and often saves a launch

sites:
  file: sites.csv       # or a workbook, GeoJSON, or a box: region: {south_deg: 55, north_deg: 71, ...}

launches:
  file: synthetic_launches.csv  # or TLE or OMM. `piggynav launches FILE` shows how a file is understood
  synthetic: true       # remove this once they are your own

schedule:               # UTC. The longer the construction, the more planes each launch can drift to
  construction_start: 2028-01-01
  service_start: 2029-01-01

requirement:
  dop: pdop             # gdop | pdop | hdop | vdop | tdop
  limit: 6
  availability_percent: 99
  elevation_mask_deg: 10

spacecraft:
  dry_mass_kg: 80
  fuel_kg: 25
  isp_s: 300

costs:                  # in any one unit. A launch's own price and seats, in its file, come first
  satellite: 0.05
  piggyback: 0.2
  dedicated_launch: 1.2
  budget: 10

designs:
  best:
    method: best

report:
  title: Navigation for the Nordic countries
