# The default study, and the default of every setting: the CTOC9-B rules on bundled stand-in data.
# Another study names only what differs. Its `sites`, `launches` and `designs` replace these whole;
# every other section is merged key by key. docs/settings.md is the reference.

results_dir: results  # relative to the working directory
data_dir: null        # where the input files are; null is beside the study file that names them
seed: 1
effort: standard      # quick | standard | thorough: how many evaluations a search may spend
physics: competition  # competition | real

sites:
  file: bundled:china_cities.csv        # China's 108 largest cities, from GeoNames (CC BY 4.0)

launches:
  file: bundled:synthetic_launches.csv  # 100 made-up launches, from studies/data/make_launches.py
  synthetic: true

existing: []          # navigation systems already in orbit, which ours augments

designs:
  best:
    method: best
  de_walker:          # the paper's search, deployed by the paper's planner
    method: search
    pattern: quasi_walker
    optimiser: de
    runs: 8
    planner: five_impulse

trades: {}            # settings to vary, each with a list of values. Every combination is a case

earth:
  mu_km3_s2: 398600.0
  radius_km: 6378.0
  j2: 0.0010826
  spin_rad_s: 7.29211585530e-5
  flattening: 0.0

schedule:
  construction_start: 2020-01-01  # UTC; a number is read as MJD2000
  service_start: 2020-04-01       # every satellite is in its slot by then

sampling:
  service_days: 30
  days: [1, 7, 30]      # the days of service that are sampled, counted from 1
  hours_per_day: 24     # from the start of each, both ends included
  step_s: 120
  dense_step_s: 17      # the grid over the whole service that reports what the samples miss

requirement:
  dop: gdop             # gdop | pdop | hdop | vdop | tdop | none
  limit: 10
  in_view: null         # of our own satellites, at least
  clocks: separate      # separate | shared: one time scale with the existing systems
  range_error_m: null   # for the report, which then gives accuracy in metres
  availability_percent: 100  # of its samples that a site must pass to count in the score
  elevation_mask_deg: 10
  coverage: sampled     # sampled | continuous: under the competition's physics, whether gaps between samples count

mission:                # what a life in orbit asks; null asks nothing. docs/mission.md explains each
  life_years: null      # null is sampling.service_days
  altitude_km: null     # [low, high], of the final orbits
  min_separation_km: null
  disposal_altitude_km: null
  fuel_margin_percent: null
  station_keeping_m_s: null  # each year
  in_orbit: null        # a file of our own satellites that fly already

costs:
  unit: null            # such as M$
  satellite: 0.05
  piggyback: 0.2
  dedicated_launch: 1.2
  budget: 10

rides:
  piggyback_seats: 8
  dedicated_seats: 16   # 0 forbids dedicated launches
  dedicated_altitude_km: 900
  vehicles: null        # a list of dedicated launchers, in place of the one that `dedicated_*` describes

spacecraft:
  dry_mass_kg: 80
  fuel_kg: 20
  isp_s: 300
  g0_m_s2: 9.80665
  min_altitude_km: 500
  drag_area_m2: null    # null charges nothing for drag
  thrust_mn: null       # null burns in impulses
  duty_percent: null    # the share of time that it can thrust; null is 100

tolerances:             # what the verifier allows
  position_km: 1.0e-3
  velocity_km_s: 1.0e-6
  mass_kg: 1.0e-4
  time_s: 1.0e-3
  critical_inclination_rad: 1.0e-6

search_space:           # null is derived from the sites and launches; a range is [low, high]
  inclination_deg: null
  radius_km: null
  raan_start_deg: null
  raan_span_deg: null

planners:
  five_impulse:
    max_first_burn_m_s: 4
    weights: [1.5, 4, 1]  # on the errors left for the Lambert arc; the next is tried if fuel runs out
  least_fuel:
    starts: 4             # first guesses that are polished
  low_thrust:
    steps: 20             # of Newton's method, at most

cluster:                # where searches run; by default on the cores that Snakemake grants
  scheduler_address: null
  slurm: null

report:
  title: Navigation constellation study
  published: []         # results to compare with
