"""The tolerances and size thresholds that several modules share.

One that belongs to a single algorithm stands at the top of that algorithm's file.
"""

from .arrays import EPS

ROUNDING = 16 * EPS
"""The error of a computed sum or inner product, relative to the sum of its terms' sizes. The
worst case grows with the number of terms, but errors of both signs mostly cancel."""

FEASIBILITY = 1e-12
"""A breach of a constraint, relative to the point's size, that is put down to rounding. It allows
for a factorisation with a condition number of some thousands."""

RANK = 1e-13
"""A pivot, singular value or eigenvalue below this, relative to its matrix, counts as 0, since a
row computed as a sum of others is exact only to some hundreds of `EPS`."""

SEMIDEFINITE = 1e-10
"""A negative eigenvalue up to this, relative to the matrix's size, is put down to the rounding of
its entries and of the factorisation that finds it."""

CANCELLATION = 1e-9
"""Values of a user's f that should cancel may miss by this, relative to their size, since f may
hide terms a million times larger than its value."""

SECOND_DIFFERENCE_RTOL = 1e-5
"""Between points closer than this, relative to their size, f(a, c) − f(a, b) − f(b, c) is mostly
rounding: it falls with the square of the distance, to within reach of `CANCELLATION`."""

UNBOUNDED_WIDTH = 10
"""A search samples an unbounded coordinate as if it were this many times as wide as x's size."""

TINY = 1e-300
"""Keeps a divisor from being 0, and is too small to change any other."""

BLOW_UP = 1e100
"""A step longer than this comes from a singular system. Its square is still a float."""

DENSE_LIMIT = 2000
"""Above this n no n × n array is formed from sparse data: it would take 32 MB, and a second or so
to factor."""

SMALL_QP = 120
"""Up to this many variables, a dense active-set method is the fastest whatever the sparsity."""

SMALL_LCP = 150
"""Up to this many variables and rows, block pivoting is faster on dense arrays than on sparse ones,
whose slicing has a fixed cost."""

SMALL_CONIC = 250
"""The same for the Newton systems of a conic program, which cost more to assemble sparsely."""

FEW_ROWS = 40
"""Up to this many rows are eliminated through a dense Gram matrix, at one solve a row."""

NARROW_BAND = 16
"""A sparse matrix with at most this many diagonals is factored as a band."""

KRYLOV_FROM = 2000
"""From this size on, a few Krylov steps cost little beside a sparse factorisation."""
