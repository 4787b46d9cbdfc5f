#import "style.typ": *

#let ip(a, b) = $chevron.l #a, #b chevron.r$

= Dinh and Kim: projection methods without monotonicity

Dinh and Kim @dinh_kim assume no monotonicity, only a point $u$ with $f(y, u) <= 0$ for all
$y in C$. Their Algorithm 2 starts from $C_0 = C$, and repeats three steps.

+ Take the prox step $y^k = "prox"(1 slash rho, f, x^k)$.
+ Find the first point $z^k = x^k + eta^m (y^k - x^k)$, for $m = 1, 2, ...$, at which some
  $w^k in partial_2 f(z^k, z^k)$ has $ip(w^k, x^k - y^k) >= rho/2 norm(y^k - x^k)^2$.
+ Cut $C_k$ down to $C_(k+1) = {x in C_k : ip(w^k, x - z^k) <= 0}$, and let
  $x^(k+1) = P_(C_(k+1)) (x^k)$.

Their Algorithm 4 is a variant that projects the starting point, so as to converge in norm. The
experiment runs Algorithm 2 on an electricity market with three companies and six generating units.
@dinh-kim shows it beside our runs.

#finding("dinh_kim", "Table 3")
#[#exhibit("tables/dinh_kim/table_3") <dinh-kim>]

#conclusion("dinh_kim")[
  With the printed cost, the fourth unit produces far too much. We fitted the corrected value to
  this table, but two other sources support it: MATPOWER's data for the same generators, and the
  rounded entry in Muu and Quy's paper. Against a simple typo, another coefficient that plays no part
  in the run is the reciprocal of the printed value. The paper does not state $eta$, and we fitted
  $eta = #papers.dinh_kim.settings.runs.eta$ to the counts.

  Solver error explains most of what remains. Units 5 and 6 are identical, yet their
  printed outputs differ slightly, which shows the error of the authors' solver. When we add an
  error of that size to our runs, every printed count lies within the range of ours.
]

#finding("dinh_kim", "Theorems 3.1 and 4.1")
#finding("dinh_kim", "Lemma 2.2")

#conclusion("dinh_kim")[
  The slip is that subgradients are defined by an inequality on $C$, and not on the open domain of
  $f$. That allows any normal vector of $C$ to be added to them. The lemma says that subgradients stay near their
  limit along weakly convergent sequences. On the open unit ball of $ell^2$, a sequence can tend
  weakly to $0$ while it nears the edge, where gradients grow without bound. We know of no harm from
  either point in finite dimensions.
]

= Muu and Quy: one projection at each step

Muu and Quy @muu_quy treat strongly pseudomonotone problems. Their method needs no Lipschitz
constant. With steps $sigma_k$ that have an infinite sum and a finite sum of squares, it repeats:

+ Find a direction $g^k$ with $f(x^k, y) + ip(g^k, x^k - y) >= -sigma_k$ for all $y in C$. Any
  $g^k in partial_2 f(x^k, x^k)$ will do.
+ Stop if $g^k = 0$ and $sigma_k <= epsilon$. Otherwise let $x^(k+1) = P_C (x^k - sigma_k g^k)$.

The paper runs it on nearly the same market as Dinh and Kim, with $sigma_k = epsilon slash k$ and
$epsilon = #papers.muu_quy.settings.runs.epsilon$. It prints one point and no iteration count, so
@muu-quy compares that point with every iterate of ours.

#finding("muu_quy", "Table 3")
#[#exhibit("tables/muu_quy/table_3") <muu-quy>]

#conclusion("muu_quy")[
  The printed step looks far too long, but it works: the iterates bounce between the bounds until it
  has shrunk enough, and then converge. The printed point may be an early stop of a run on Dinh and
  Kim's data. The paper also does not say which direction it took. We take the gradient, and another
  choice would give another path. We do not count the nearer run as a match: it needs two changes of
  data, and an early stop that the paper's own rule does not give.
]

#finding("muu_quy", "Theorem 3.1")
#finding("muu_quy", "Remark 3.1(i)")
#finding("muu_quy", "The strong pseudomonotonicity of f₁")

#conclusion("muu_quy")[
  The cubic is $f(x, y) = (x^3 + x)(y - x)$ on the real line, with the steps $1 slash k$. The paper's
  bifunction for its market, $f_1$, vanishes in both directions between two
  points that differ by an exchange of output between identical units, which strong
  pseudomonotonicity forbids. The method sees only the operator $x |-> partial_2 f(x, x)$, and the
  costs make that strongly monotone.
]

= The three-component splitting paper

Our copy of this paper has no title page, so we describe it and do not cite it. If
$f = f_1 + f_2 + f_3$, a prox step for $f$ may be hard while one for each part is easy. The paper's
_three-component splitting algorithm_ (3-CSA) takes those three in turn:

$ u^k = "prox"(lambda_k, f_1, x^(k-1)), quad
  v^k = "prox"(lambda_k, f_2, u^k), quad
  x^k = "prox"(lambda_k, f_3, v^k). $

With two parts this is an older method, which the paper calls SAL. @counterexample treats the
convergence theorem. The first of three experiments is an electricity market with concave costs.

#finding("splitting", "Table 3")

The second experiment, in @race, is a race from four starts. Besides SAL, the rivals are a general
extragradient method (GEA), a subgradient method (SGA) and an Armijo line search method (ALS).

#finding("splitting", "Table 4, 3-CSA and SAL")
#[#exhibit("tables/splitting/table_4") <race>]

#conclusion("splitting")[
  In exact arithmetic the first and third starts give the same run after one step, so their printed
  counts can differ only through solver error. Both runs pass very close to the tolerance just
  before they stop, and a small error moves the stop by one.
]

#finding("splitting", "Ranking in Example 4.2")

The third experiment, in @ball, is on the unit ball in $m$ dimensions. The paper says only that its
start is random, so we draw many starts from the unit cube, and choose none for its fit.

#finding("splitting", "Table 5")
#[#exhibit("tables/splitting/table_5") <ball>]

#conclusion("splitting")[
  On this problem each update only rescales the point, so the counts depend on nothing but the
  length of the start. The projection on the ball caps that length, and with it the counts. The
  largest problem's printed counts exceed the cap.
]

= Anh and Kim: an interior cutting-plane method

Anh and Kim @anh_kim treat pseudomonotone problems on a polyhedron $C = {x : A x <= b}$. Their prox
step uses a distance that grows stiff near the boundary. With the slacks $l(x) = b - A x$ and
$t_i = l_i (y) slash l_i (x)$, it is

$ D(y, x) = 1/2 norm(y - x)^2 + mu sum_i l_i (x)^2 (t_i log t_i - t_i + 1). $

+ Let $y^k$ minimise $f(x^k, y) + beta D(y, x^k)$ over $C$, and let $r^k = x^k - y^k$.
+ Find the first point $z^k = x^k - gamma^m r^k$, for $m = 0, 1, ...$, with
  $f(z^k, y^k) + sigma norm(r^k)^2 <= 0$.
+ With $w^k in partial_2 f(z^k, z^k)$, project $x^k$ on ${x in C : ip(w^k, x - z^k) <= 0}$.

The experiment is a Cournot market with seven firms, and the paper prints every iterate
(@anh-kim). Its text seems to misname two parameters, which we read as
$gamma = #papers.anh_kim.settings.runs.gamma$ and $sigma = #papers.anh_kim.settings.runs.sigma$.

#finding("anh_kim", "Table 1")
#finding("anh_kim", "The solution")
#[#exhibit("tables/anh_kim/table_1") <anh-kim>]

#conclusion("anh_kim")[
  The bound on the first step does not depend on our reading of those parameters. The point $z^0$
  lies in the set that $x^0$ is projected on, so the step is at most $norm(r^0)$ long, and $r^0$
  involves neither $gamma$ nor $sigma$. The table may come from the paper's other formula for the
  market, with the weight $1 slash beta$ on $D$ and $gamma$ near $1$. That reading comes near, but does not give the digits.
]

#finding("anh_kim", "Theorem 3.5")
#finding("anh_kim", "Proposition 4.1")
#finding("anh_kim", "The bifunction (4.4)")

#conclusion("anh_kim")[
  A _normalised_ equilibrium is one in which every firm pays the same price for a shared constraint.
]

= Anh, Tuan and Long: the solution nearest to the start

Our copy of this paper @anh_tuan_long lost every displayed formula, and with them the data of both
examples. We reconstructed the algorithm from its prose. It finds $y^k$ and $z^k$ as Anh and Kim do,
with $1/2 norm(l(y) - l(x))^2$ as the first term of $D$. Then it projects the _start_ $x^0$ on

$ {x in C : f(z^k, x) <= 0 "and" ip(x - x^k, x^0 - x^k) <= 0}. $

We cannot recompute the paper's tables. @anh-tuan-long shows our run on a stand-in, a standard
example with five firms. But one check needs no data. The second constraint above makes $x^k$ the
point of that half-space nearest to $x^0$, so the distance from the start can never fall.

#finding("anh_tuan_long", "Table 1")
#[#exhibit("tables/anh_tuan_long/table_1") <anh-tuan-long>]

#conclusion("anh_tuan_long")[
  A misprint in the first row would explain the fall. So would a program that projects the current
  iterate, as the paper's introduction says, and also drops the second constraint. Without the data
  we cannot tell which is right.
]

#finding("anh_tuan_long", "Theorem 3.3")
