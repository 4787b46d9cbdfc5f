import os

# A second BLAS thread makes the small solves here many times slower. This precedes NumPy's import.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("OMP_NUM_THREADS", "1")
