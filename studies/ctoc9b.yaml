# Problem B of the 9th China Trajectory Optimization Competition, whose rules are those of `physics: competition`.
# Its two files are not ours to distribute: they are downloaded into data_dir unless they are there.

physics: competition
data_dir: ../data/ctoc9b

sites:
  file: city.txt
  encoding: gb18030
  download:
    url: https://raw.githubusercontent.com/AstroH-Peng/CTOC-9/d0457f077ceca273a890dfdd3be8f14462657e45/CTOC9乙组题目/CTOC9乙组验证程序/city.txt
    sha256: 3c0fc3b9293d4ff9a4c8a228aa088e2f931d064c3ea5b81d3928209960d159f8

launches:
  file: carry.txt
  download:
    url: https://raw.githubusercontent.com/AstroH-Peng/CTOC-9/d0457f077ceca273a890dfdd3be8f14462657e45/CTOC9乙组题目/CTOC9乙组验证程序/carry.txt
    sha256: a285721a63df969c009801ea3dd4de80dd51903ef307a181fee02ae456f2b589

designs:
  paper77:              # the winning entry. Its radius is not in our copy of the paper
    method: given
    pattern: quasi_walker
    planner: five_impulse
    parameters:
      radius_km: 9365
      inclination_deg: 74
      planes: 11
      slots: 7
      phasing: 5.914
      raan_start_deg: 105.31
      raan_span_deg: 202.92
  ga_walker:
    method: search
    pattern: quasi_walker
    optimiser: ga
    objective: score
  de_walker:
    method: search
    pattern: quasi_walker
    optimiser: de
  de_flower:
    method: search
    pattern: flower
    optimiser: de
  best:
    method: best

report:
  title: CTOC9-B, navigation for 108 cities
  published:
    - {name: "GA, quasi-Walker", satellites: 77, cost: 5.85, score: 229, source: Ren et al. 2021}
    - {name: "DE, quasi-Walker", satellites: 70, cost: 5.30, score: 229, source: Ren et al. 2021}
    - {name: "DE, Flower", satellites: 70, cost: 5.30, score: 229, source: Ren et al. 2021}
    - {name: Quasi-Walker, satellites: 75, cost: 5.75, score: 229, source: "Xi'an Satellite Control Center, as given by Ren et al. 2021"}
