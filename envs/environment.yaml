# The same pins as requirements.txt, for conda users. Afterwards: pip install --no-deps .
name: piggynav
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
