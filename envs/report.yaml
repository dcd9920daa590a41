channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - jinja2==3.1.6
      - markupsafe==3.0.4
      - numpy==2.4.6
      - pyyaml==6.0.5
      - vl-convert-python==1.9.0.post1
