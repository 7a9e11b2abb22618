# Snakemake uses this only with `--software-deployment-method conda`, which also needs
# replayflow on PYTHONPATH.
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - pip
  - pip:
      - -r ../../requirements.txt
