# For conda users:
#   conda env create -f environment.yml && conda activate kyfan && snakemake --cores 4
# The workflow finds kyfan in src/. For the `kyfan` command and the tests, add
#   pip install -e '.[dev]'
# This file names no other, because `snakemake --sdm conda` builds it in another folder.
name: kyfan
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - gmpy2>=2.2
  - ipython>=8.27
  - jupyter>=1.1
  - jupyter_client>=8.6
  - jupytext>=1.17
  - matplotlib>=3.10.7
  - mistune>=3.1
  - mpmath>=1.3
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - papermill>=2.6
  - pydantic>=2.11
  - pygments>=2.19
  - pyyaml>=6.0
  - scipy>=1.16
  - sympy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - clarabel>=0.11
      - cvxpy>=1.9,<1.10
      - daqp>=0.11
      - latex2mathml>=3.77
      - snakemake>=9.27
      - snakemake-executor-plugin-cluster-generic>=1.0
      - snakemake-executor-plugin-slurm>=1.0
      - typst>=0.15
