#import "style.typ": *

#let (lower, upper, edge, jump, start) = papers.splitting.values.counterexample

= A counterexample to the splitting theorem <counterexample>

Theorem 3.2 of the splitting paper says that 3-CSA converges to the solution under these hypotheses.

- Each part is convex and lower semicontinuous in $y$, and $f$ is continuous in $x$ along segments.
- $f$ is strongly pseudomonotone.
- $f_1$ is of Lipschitz type: $abs(f_1 (x, y) + f_1 (y, z) - f_1 (x, z)) <= Q norm(x - y) norm(y - z)$.
- $f_2$ and $f_3$ are _partially Hölder continuous_, with exponents $tau_i$ in $(0, 1]$. By the
  paper's Definition 2.3, that means *either* of
  $ "(i)" abs(f_i (x, y) - f_i (z, y)) <= L_i norm(x - z)^(tau_i), quad
    "(ii)" abs(f_i (x, y) - f_i (x, z)) <= L_i norm(y - z)^(tau_i). $
- $sum lambda_k = infinity$, and $sum lambda_k^(2 slash (2 - tau)) < infinity$ for the smaller
  exponent $tau$. These are the paper's (B.1) and (B.3); our copy shows no (B.2).

#finding("splitting", "Theorem 3.2")

#conclusion("splitting")[
  *The example.* Condition (ii) lets a part jump as $x$ moves. On $C = [#lower, #upper]$, let
  $G(x) = -#jump$ for $x < #edge$ and $G(x) = 0$ otherwise. Take

  $ f_1 (x, y) = x (y - x), quad f_2 (x, y) = G(x) (y - x), quad f_3 (x, y) = -G(x) (y - x), $

  with the steps $lambda_k = 1 slash (k + 1)$ and the start $x^0 = #start$.

  *The hypotheses hold.* Each part is affine in $y$. The last two cancel, so $f = f_1$. It is
  continuous, and $f(x, y) + f(y, x) = -(x - y)^2$, so it is strongly monotone. Its only solution
  is $0$. The part $f_1$ is of Lipschitz type with $Q = 1$. Since $abs(G) <= #jump$, both $f_2$ and
  $f_3$ meet (ii) with $tau = 1$. The steps have an infinite sum and a finite sum of squares.

  *The conclusion fails.* A part with the slope $s$ in $y$ moves a point $p$ to $p - lambda_k s$. We
  show by induction that

  $ #edge <= x^k <= #edge + #jump lambda_k quad "for every" k >= 0. $

  This holds for $k = 0$. Suppose that it holds for $k - 1$. The first prox step gives
  $u^k = (1 - lambda_k) x^(k-1)$. Since $(1 - lambda_k) lambda_(k-1) = lambda_k$, this point
  lies between $1 - lambda_k$ and $#edge + #jump lambda_k$. There are two cases.

  - If $u^k >= #edge$, then $G$ vanishes there. The other two steps move nothing, and
    $x^k = u^k$.
  - If $u^k < #edge$, the second step throws the point up to
    $v^k = u^k + #jump lambda_k$, which lies between $#edge$ and
    $#edge + #jump lambda_k$. The third step should undo that, but it reads $G$ at $v^k$,
    where $G$ vanishes. So $x^k = v^k$.

  All these points lie in $C$, so its bounds never act. As $lambda_k -> 0$, the iterates tend to
  $#edge$, which is not the solution (@wrong-limit). The lower bound holds for any steps up to $1$, so
  also for those that the paper's Remark 3.3(a) says meet all its conditions.

  *The gap and its repair.* The proof's step (3.16) adds the three parts up to $f(u^k, y)$. But the
  third prox step gives a bound with $f_3 (v^k, y)$. So the proof must move the first argument of $f_3$ from $v^k$ to $u^k$, and condition (ii) says nothing
  about the first argument. *The repair that we suggest is to require condition (i) of $f_3$.* With it, our program
  verifies the proof's inequalities up to the final recursion; the closing passage to the limit is
  not machine-checked. All three of the paper's examples meet (i), so none of its experiments is
  affected. Nor is SAL, which has no third part.
]

#[#exhibit("figures/splitting/counterexample", width: 72%) <wrong-limit>]
