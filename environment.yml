# For conda users, from the repository's root:
#   conda env create -f environment.yml && conda activate kyfan && snakemake --cores 4
# pip installs the packages of pyproject.toml, at the versions in requirements.lock.
name: kyfan
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -c requirements.lock
      - clarabel>=0.11
      - cvxpy>=1.9
      - daqp>=0.11
      - matplotlib>=3.9
      - numpy>=2.0
      - openpyxl>=3.1
      - scipy>=1.15
      - tqdm>=4.66
      - jupyter>=1.1
      - jupytext>=1.17
      - latex2mathml>=3.77
      - mistune>=3.1
      - papermill>=2.6
      - pydantic>=2.9
      - pygments>=2.19
      - pyyaml>=6.0
      - snakemake>=9.0
      - snakemake-executor-plugin-cluster-generic>=1.0
      - snakemake-executor-plugin-slurm>=1.0
      - build>=1.2
      - editables>=0.5
      - hatchling>=1.27
      - mypy>=1.15
      - piqp>=0.5
      - pytest>=8.3
      - pytest-xdist>=3.6
      - ruff>=0.12
      - snakefmt>=0.11
      - types-pyyaml>=6.0
      - -e .
