channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - et-xmlfile==2.0.0
      - numpy==2.4.6
      - openpyxl==3.1.5
