# What `make setup` installs, for conda. In this folder, run:
#   conda env create -f environment.yml && conda activate outsample && snakemake all
name: outsample
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
