# A thin wrapper: conda supplies Python and make, and pip installs the locked versions.
name: sixdma
channels: [conda-forge]
dependencies:
  - python=3.11
  - make
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[book]
