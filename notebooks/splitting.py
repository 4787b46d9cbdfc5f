# %% [markdown]
# # Three-component splitting (3-CSA)
#
# This notebook replicates a paper that solves an equilibrium problem by splitting it into three
# easier parts. The paper proves one convergence theorem, and runs three examples: an electricity
# market, a race of five methods, and a problem in many dimensions.
#
# Our copy has no title page or references, so we describe the paper and do not cite it. A machine
# transcribed the copy, so a mismatch may be its fault and not the authors'.

# %% [markdown]
# ## Parameters
#
# `None` takes the value in `config.yaml`, and a partial mapping is merged into it. Edit one and
# choose Run All.

# %% tags=["parameters"]
seed = None  # for the random starts, errors and samples
market = None  # Table 3, e.g. {"step_offset": 10}
rivals = None  # the parameters of ALS, SGA and GEA, e.g. {"als_eta": 0.7}
race = None  # Table 4, e.g. {"starts": [[2, 2, 2, 2, 2]]}
solver_error = None  # Table 4 with inexact subproblems, e.g. {"size": 0.0001}
near_starts = None  # the random starts that test the ranking, e.g. {"radius": 3}
ball = None  # Table 5, e.g. {"sizes": [50, 3000]}
figure = None  # Figure 1, e.g. {"iterations": 50}
checks = None  # how many samples, random problems and steps test our code
comparison = None  # the closing run beside the default solver, e.g. {"tol": 0.01}

# %%
import kyfan as kf
from kyfan.problems.papers import splitting as examples
from kyfan.replication.present.notebook import Results, show_source

results = Results("splitting", globals())

# %% [markdown]
# ## What we found

# %%
results.findings()

# %% [markdown]
# ## The problem and the algorithm
#
# An *equilibrium problem* asks for $x^\ast$ in a closed convex set $C$ with $f(x^\ast, y) \ge 0$
# for all $y \in C$. The *bifunction* $f$ has $f(x, x) = 0$ and is convex in $y$. In a game,
# $f(x, y)$ is what the players lose in all when each moves alone from $x$ to $y$, so a solution is
# a Nash equilibrium. Most methods are built from the *prox step*
#
# $$
# \mathrm{prox}(\lambda, f, u) = \mathrm{argmin}_{y \in C} \;
# \lambda\, f(u, y) + \tfrac12 \Vert y - u\Vert^2 .
# $$
#
# We call $\lambda$ the *step size*, and the change from one iterate to the next a *move*. The
# solutions are the fixed points of the prox step, so the *residual*
# $\Vert x - \mathrm{prox}(1, f, x)\Vert_\infty$ measures how far $x$ is from being one.
#
# For $f = f_1 + f_2 + f_3$ a prox step may be a hard program, while that of each part is easy. The
# paper's **three-component splitting algorithm (3-CSA)** takes one for each part in turn:
#
# $$
# \bar x^k = \mathrm{prox}(\lambda_k, f_1, x^k), \quad
# \tilde x^k = \mathrm{prox}(\lambda_k, f_2, \bar x^k), \quad
# x^{k+1} = \mathrm{prox}(\lambda_k, f_3, \tilde x^k).
# $$
#
# With two parts the same scheme is the earlier **splitting sequential algorithm (SAL)**. Here
# is the library's code for both. `oracle.prox` solves one prox step and counts the work.

# %%
show_source(kf.methods.Splitting.iterate)

# %% [markdown]
# To run it on a problem of your own, write the bifunction as a sum, which keeps its parts in order.
# This one has three parts, on the unit square:

# %%
f1 = kf.Quadratic(P=[[2, 1], [-1, 2]], Q=0, q=[-2, -1])  # ⟨Px + Qy + q, y − x⟩
f2 = kf.Operator(lambda x: x**3 / 10)  # ⟨F(x), y − x⟩, for this function F
f3 = kf.CostDifference(kf.QuadraticCost([0.1, 0.2]))  # h(y) − h(x), for h(y) = 0.1y₁² + 0.2y₂²
square = kf.Box(lower=[0, 0], upper=[1, 1])
own = kf.solve(kf.Problem(f1 + f2 + f3, square), kf.methods.Splitting(), x0=[0, 0], tol=1e-3)
print(own.status, own.x.round(2))

# %% [markdown]
# ## Theorem 3.2
#
# The theorem says that 3-CSA converges to the solution under these hypotheses.
#
# - A.1: each part is convex and lower semicontinuous in $y$, and $f$ is continuous in $x$ along
#   segments.
# - A.2: $f$ is *strongly pseudomonotone*: $f(x, y) \ge 0$ implies
#   $f(y, x) \le -\gamma\Vert x - y\Vert^2$ for some $\gamma \gt 0$. (With $\gamma = 0$ it is
#   *pseudomonotone*. It is *strongly monotone*, which is more, if
#   $f(x, y) + f(y, x) \le -\gamma\Vert x - y\Vert^2$ always.)
# - $f_1$ is of *Lipschitz type*:
#   $|f_1(x, y) + f_1(y, z) - f_1(x, z)| \le Q\Vert x - y\Vert \Vert y - z\Vert$.
# - $f_2$ and $f_3$ are *partially Hölder continuous*, which by Definition 2.3 means **either**
#   (i) $|f_i(x, y) - f_i(z, y)| \le L_i\Vert x - z\Vert^{\tau_i}$ **or**
#   (ii) $|f_i(x, y) - f_i(x, z)| \le L_i\Vert y - z\Vert^{\tau_i}$, with $0 \lt \tau_i \le 1$.
# - (B.1) $\sum \lambda_k = \infty$, and (B.3) $\sum \lambda_k^{2/(2 - \tau)} \lt \infty$ for
#   $\tau = \min(\tau_2, \tau_3)$.
#
# Condition (ii) lets a part jump as $x$ moves. Our counterexample has two such parts. On
# $C = [-5, 5]$, let $G(x) = -3$ for $x \lt 1$ and $G(x) = 0$ otherwise, and take
#
# $$
# f_1 = x\,(y - x), \qquad f_2 = G(x)\,(y - x), \qquad f_3 = -G(x)\,(y - x).
# $$
#
# The last two cancel, so $f = f_1$ and the solution is 0. But the algorithm reads them at different
# points. We start from $x^0 = 5/2$, with $\lambda_k = 1/(k + 1)$.
#
# **Our copy shows no condition (B.2).** Its number suggests a condition on the step sizes, and
# Remark 3.3(a) says that $\lambda_k = 1/k^\alpha$, for suitable $\alpha$, meets (B.1) to (B.3).
# Such a condition cannot save the theorem: the iterates of our example stay at or above 1 for any
# step sizes up to 1, and so for those too.

# %%
results.proofs("counterexample")
results.figure("counterexample")

# %% [markdown] tags=["conclusion"] name="theorem" findings=["Theorem 3.2"]
# So the theorem is false as stated. Each time that $f_1$ takes the point below 1, $f_2$ throws it
# back, and $f_3$ is read where it is zero. **We suggest asking condition (i) of $f_3$.** With it
# the proof's inequalities check exactly, though its closing argument about limits is unverified.
# Each of the paper's examples meets that condition, so the fault touches none of its experiments.
# Nor does it touch SAL, which has no third part.

# %% [markdown]
# ## The proof, step by step
#
# The *slack* of $a \le b$ is $b - a$. A step is proved when the slack of its conclusion equals a
# sum of squares and of its hypotheses' slacks, with weights that are not negative. SymPy checks
# that identity in the inner products, so it holds in any Hilbert space. We write $\lambda$ for
# $\lambda_k$. The titles below are the paper's equation numbers; click one to see its proof.
#
# First, each prox step satisfies an inequality, because it minimises a convex function.

# %%
results.proofs("3.4")

# %% [markdown]
# So the third prox step moves the point by at most $(L_3\lambda)^{1/(2 - \tau_3)}$, which is (3.9).
# By (3.10), $\lambda |f_3|$ over that move is at most the square of this bound, which we call
# $E_3$.

# %%
results.proofs("3.7", "3.8", "3.9", "3.10")

# %% [markdown]
# The same holds for the second prox step, with $f_2$ and $E_2$.

# %%
results.proofs("3.7.f2", "3.8.f2", "3.11", "3.12")

# %% [markdown]
# Next, each prox step raises the squared distance to any $y \in C$ by at most
# $2\lambda f_i(\cdot, y)$ and a small error.

# %%
results.proofs("3.13", "3.14")

# %% [markdown]
# Inequality (3.16) adds those three bounds, so that the parts add up to $f$:
#
# $$
# \Vert x^{k+1} - y\Vert^2 \le \Vert x^k - y\Vert^2 + 2\lambda f(\bar x^k, y) +
# (Q\lambda)^2\Vert \bar x^k - y\Vert^2 + 2E_2 + 2E_3 + 2\lambda D.
# $$
#
# For that the parts must be read at one point, $\bar x^k$, whereas the third prox step reads $f_3$
# at $\tilde x^k$. A Hölder condition must bridge the two, with a bound $D$ on the difference.

# %%
results.proofs("3.16")

# %% [markdown] tags=["conclusion"] name="gap" findings=["Theorem 3.2"]
# This is the one place where the proof needs more than the theorem assumes. It moves the *first*
# argument of $f_3$, about which condition (ii) says nothing.

# %% [markdown]
# The rest takes the solution for $y$, and turns (3.16) into a recursion for the distance to it.
# Condition (B.3) gives its errors a finite sum.

# %%
results.proofs("3.19", "3.21", "summable")

# %% [markdown] tags=["conclusion"] name="limit" findings=["Theorem 3.2"]
# So the squared distance shrinks by a factor near $1 - 2\gamma\lambda_k$, up to errors with a
# finite sum. The quoted Lemma 2.6 then sends it to 0. A language model read this last argument; no
# program or person has verified it.

# %% [markdown]
# ## Remark 3.3
#
# Part (a) suggests step sizes that meet (B.1) and (B.3). Part (d) says that with $f_3 = 0$ the
# method is SAL. Parts (b) and (c) describe the algorithm, and claim nothing that can be tested.

# %%
results.proofs("remark.a", "remark.d")

# %% [markdown]
# ## The market
#
# In Example 4.1 six companies choose outputs $x_j$ between the bounds $\alpha_j$ and $\beta_j$,
# and sell at the price $200 - 2\sum_j x_j$. Company $j$ pays $a_j\sqrt{x_j} + b_j$ to produce,
# which is concave, and $c_j x_j^2 + d_j$ for the environment.

# %%
results.table("table_1")
results.table("table_2")

# %% [markdown]
# Let $h$ be the sum of all costs, $B = 2I$, and $A$ the matrix with 0 on its diagonal and 2
# elsewhere. The paper's (4.2) writes the companies' total loss from moving alone as
#
# $$
# \zeta(x, y) = \langle (A + B)x + By + q,\, y - x\rangle + h(y) - h(x).
# $$
#
# It then solves $f = \zeta - 0.6\langle B(y - x),\, y - x\rangle$ in three parts:
# $f_1 = \langle (A + 1.6B)x + 0.4By + q,\, y - x\rangle$, the change $f_2$ in environmental cost,
# and the change $f_3$ in production cost. It starts from 0, with the step sizes $1/(k + 6)$
# (inferred), and stops when a move is shorter than $10^{-4}$. Here is that run, which gives the
# last row of Table 3. The vector $q$ is minus the price's intercept in every entry.

# %%
given = results.settings["market"]
run = kf.solve(
    examples.example_1(intercept=given["intercept_corrected"]),
    kf.methods.Splitting(step=lambda k: 1 / (k + given["step_offset"])),
    x0=given["start"],
    stop=kf.stopping.StepLength(given["eps"]),
    max_iter=given["max_iter"],
)
print(f"{run.nit} iterations, ending at {run.x.round(4)}")

# %% [markdown]
# ## Table 3
#
# The header of the table's last column is illegible. We read it in rows 1 to 7 as the length of
# the *next* move, and in the last row as that of the move just made.

# %%
results.table("table_3")
results.table("q_readings")

# %% [markdown] tags=["conclusion"] name="table_3" findings=["Table 3"]
# The table follows from $q = -200 \cdot \mathbf{1}$, which is what the price formula gives. With
# the printed $-100$ every company ends on its lower bound. The start 0 lies outside $C$, though the
# algorithm asks for a start inside, and we use it as it is.

# %% [markdown]
# ## How good is the printed solution
#
# The paper calls its last row an approximation and claims no accuracy, so this section has no
# verdict. We measure it against the true equilibrium. Since $f$ is strongly monotone, the error in
# a point's optimality conditions bounds its distance from that equilibrium. We evaluate the bound
# in exact fractions.
#
# The *regularised gap* is the greatest value of $-f(x, y) - \frac12\Vert y - x\Vert^2$ over
# $y \in C$. Like the residual, it is 0 exactly at a solution.

# %%
results.table("equilibrium")
results.table("printed_solution")
results.figure("market_convergence")

# %% [markdown] tags=["conclusion"] name="early_stop" findings=["Table 3"]
# The stop fires while the point is still some way from the equilibrium. Splitting leaves a bias in
# proportion to the step size, so the moves shrink much faster than the distance. In money the error
# is slight: see the best gain, the most that one company could earn by deviating.

# %% [markdown]
# ## Table 4
#
# Example 4.2 is posed on $[-5, 5]^5$, with $f_1 = \langle Ax,\, y - x\rangle$,
# $f_2 = \langle P(x),\, y - x\rangle$ and $f_3 = \Vert y\Vert^2 - \Vert x\Vert^2$. Here $P(x)$
# minimises $h(y) + \frac12\Vert y - x\Vert^2$ for $h(y) = \Vert y\Vert^4/4$. SAL joins $f_1$ and
# $f_2$. The step sizes are $1/k$, and a run stops within $3 \cdot 10^{-4}$ of the solution 0. The
# first column of $A$ is damaged in the copy, and we infer it by symmetry:

# %%
print(examples.MATRIX.astype(int))

# %% [markdown]
# These lines compute the table's row for 3-CSA. With `parts=2` they give the row for SAL.

# %%
given = results.settings["race"]
problem, stop = examples.example_2(parts=3), kf.stopping.DistanceTo(0.0, given["eps"])
for start in given["starts"]:
    run = kf.solve(problem, kf.methods.Splitting(), x0=start, stop=stop, max_iter=given["max_iter"])
    print(f"from {start}: {run.nit} iterations")

# %% [markdown]
# The paper compares with four more methods, here and in Figure 1. It only cites them, so **these
# forms are our guesses**, and no verdict rests on them. Below, $P_C$ projects on $C$, and
# $\partial_2 f(z, x)$ is the set of subgradients of $f(z, \cdot)$ at $x$.
#
# - **SGA, the subgradient algorithm.** With $g \in \partial_2 f(x, x)$, go to
#   $P_C(x - g / (k \max(1, \Vert g\Vert)))$.
# - **ALS, the Armijo line search algorithm.** Let $y = \mathrm{prox}(\frac12, f, x)$, and
#   $z = x + 2^{-j}(y - x)$ for the least $j \ge 0$ with
#   $f(z, y) + \frac12\Vert y - x\Vert^2 \le 0$.
#   With $g \in \partial_2 f(z, x)$, go to $P_C(x - f(z, x)\, g / \Vert g\Vert^2)$.
# - **GEA, the general extragradient algorithm.** Let $u = \mathrm{prox}(\beta, f, x)$ and
#   $v = \mathrm{prox}(\beta, f, u)$. Go to the minimiser over $C$ of
#   $\beta f(v, y) + \frac12\Vert y - u\Vert^2$. Its step size is illegible, so we try a long
#   one, $\beta = 1$, and a short one, $1/(2\Vert A\Vert + 2)$.
# - **EDA, the ergodic algorithm.** Take $x^k = \mathrm{prox}(1/k, f, x^{k-1})$, and report the mean
#   of the iterates with the weights $1/k$.

# %%
show_source(kf.methods.Subgradient.iterate, kf.methods.ArmijoExtragradient.iterate)
show_source(kf.methods.GeneralExtragradient.iterate, kf.methods.Ergodic.iterate)

# %%
results.table("table_4")
results.table("table_4_times")

# %% [markdown] tags=["conclusion"] name="table_4" findings=["Table 4, 3-CSA and SAL"]
# The counts of 3-CSA and SAL are the paper's, except from the third start, where each is off by
# one.

# %% [markdown] tags=["conclusion"] name="rivals"
# Our ALS gives three of the four printed counts, but we chose its form for that. Our SGA gives the
# one printed count, and elsewhere needs more iterations than 100 s allowed the authors. The table
# shows our GEA with the long step size, which cycles. With the short one it converges.

# %% [markdown]
# From the first iterate on, the first and third starts give the same run. The paper prints
# different counts for them, so its runs cannot have been exact. It does say that it computes $P$
# numerically.
#
# We therefore repeat each run many times, with a small random error in the answer to every prox
# step. The paper states no accuracy, so **the size of that error is our choice**.

# %%
results.proofs("twins")
given = results.settings["solver_error"]
print(f"{given['members']} runs from each start, with a Gaussian error of size {given['size']:g}")
results.table("solver_error")

# %% [markdown] tags=["conclusion"] name="solver_error" findings=["Table 4, 3-CSA and SAL"]
# That error explains both mismatches. From the third start, both exact runs come very close to the
# tolerance at iteration 11, so a small error moves the stop by one.

# %% [markdown]
# ## Is 3-CSA best near the solution
#
# From Table 4 the paper concludes that 3-CSA is best if the start is near the solution, "say"
# within 7.4. That is a remark on a table, and no theorem about every start. The third start has
# length $\sqrt{55}$, just over 7.4, so only the second lies within that distance. To see whether
# the remark holds more widely, we draw random starts from the part of that ball that lies in $C$.
#
# The paper means best of all the methods in its table. We compare only with SAL, since the forms of
# the others are our guesses.

# %%
results.table("near_starts")

# %% [markdown] tags=["conclusion"] name="ranking" findings=["Ranking in Example 4.2"]
# Against SAL the remark holds as a tendency. 3-CSA wins from the second start and from most random
# ones, though not from all.

# %% [markdown]
# ## Table 5
#
# Example 4.3 is posed on the unit ball of $\mathbb{R}^m$, with
# $f_1 = \langle 1.1x,\, y - x\rangle$, $f_2 = \Vert y\Vert^2 - \Vert x\Vert^2$ and
# $f_3 = \langle y,\, y - x\rangle$. SAL joins $f_2$ and $f_3$. The paper derives closed forms, by
# which one update with $\lambda = 1/k$ is
#
# $$
# x \mapsto \frac{1 + \lambda}{(1 + 2\lambda)^2}\, P_C(x - 1.1\lambda x)
# \quad \text{(3-CSA)}, \qquad
# x \mapsto \frac{1 + \lambda}{1 + 4\lambda}\, P_C(x - 1.1\lambda x) \quad \text{(SAL)}.
# $$
#
# A run stops within $\varepsilon$ of the solution 0. The paper says only that its start is random.
# We draw many starts uniformly from $[0, 1]^m$, and choose no seed for its fit. The counts come
# from the closed forms. The library's general method must agree with them from the first start.

# %%
results.table("table_5")
results.table("table_5_times")

# %% [markdown]
# ## Which starts give Table 5
#
# Both updates only rescale $x$, so the counts depend on nothing but $\Vert x^0\Vert$. With $P_C$
# they stop growing at $\Vert x^0\Vert = 10$, since the first update projects $-0.1\,x^0$ on the
# ball. The six counts for one $m$ come from one start, so they must occur together. The next table
# says how often they do. It also tries a program that leaves out $P_C$, which is a natural
# shortcut, since from a start in the ball $P_C$ never acts.
#
# A row is a set of our runs, and a column is a block of the printed table. Take the row "without
# P_C" with our $m$ = 500, and the column for $m$ = 2000. That cell says how many of our runs in 500
# dimensions, with no projection, give the six counts that the paper prints for 2000. If the table
# followed from the paper's algorithm, that algorithm's rows would match their own $m$.

# %%
results.table("seed_spread")

# %% [markdown] tags=["conclusion"] name="table_5" findings=["Table 5"]
# The counts for $m$ = 50, 100 and 500 follow from the printed algorithm, with nothing fitted. They
# need a start outside $C$, as ours are. No start gives the counts for $m$ = 2000, since even the
# longest gives only those for $m$ = 500.
#
# The cause may be innocent, but our explanation needs two slips together: $P_C$ is left out, and
# the start is drawn for $m$ = 500. Most such runs give the counts printed for $m$ = 2000. Nor does
# that explain the whole table, because without $P_C$ the counts for $m$ = 500 are lost.

# %% [markdown]
# ## Figure 1
#
# The copy keeps only this figure's axes and legends, so there are no curves to compare with. We
# redraw it from the same random starts. ALS needs a start in $C$, and gets their projections.
#
# The first figure has the paper's four sizes, which end at $m$ = 1000. The second figure and the
# table go on to the largest size of Table 5.

# %%
results.figure("figure_1")
results.figure("figure_1_by_iteration")
print(f"The target error is {results.settings['figure']['target']:g}.")
results.table("figure_1_arrivals")

# %% [markdown] tags=["conclusion"] name="figure_1"
# In iterations, 3-CSA is ahead of SAL and of our EDA, and behind our SGA. It is ahead of our ALS at
# moderate accuracy, and ALS overtakes it later.
#
# The times also measure our library, which has a fixed cost for each prox step. 3-CSA pays it three
# times an iteration. The last column of the table leaves that cost out.

# %% [markdown]
# ## What the examples state
#
# ### The market, Example 4.1
#
# Formula (4.2) for $\zeta$ agrees with the companies' profits only with the corrected $q$. The
# paper replaces $\zeta$, which is not pseudomonotone, by $f$, which has the same solutions.

# %%
results.proofs("zeta_printed", "zeta", "not_pseudomonotone", "rewriting", "nash")

# %% [markdown]
# The new $f$ is strongly monotone, so it meets A.2.

# %%
results.proofs("market_sum", "market_modulus")

# %% [markdown]
# The paper says that the three parts meet all conditions of the algorithm, and that the
# subproblems of the concave $f_3$ are convex for step sizes below an illegible bound.

# %%
results.proofs("concave", "convexified", "curvature")

# %% [markdown]
# ### The box, Example 4.2
#
# The paper says that the conditions of all its methods hold here. We check those of 3-CSA. The
# others are in works that we did not have. We also check the stated Lipschitz constants, and that 0
# is the only solution.

# %%
results.proofs("nonexpansive", "lipschitz_type", "box_solves", "box_matrix", "box_unique")
results.proofs("box_conditions")

# %% [markdown]
# ### The ball, Example 4.3
#
# The example is strongly monotone, has 0 as its only solution, and meets the theorem's hypotheses.

# %%
results.proofs("ball_sum", "ball_solves", "ball_unique", "ball_conditions")

# %% [markdown]
# Its prox steps give the closed forms under Table 5, and 3-CSA shrinks $x$ by more than SAL does.
# Here $u$ is the point of $C$ that a prox step starts from, and $y$ is any other.

# %%
results.proofs("prox_f1", "prox_f2", "prox_f3", "prox_sal", "factors", "ahead")

# %% [markdown]
# ### The same statements, as tests of our code
#
# The proofs concern formulas. To tie the library to them, we also test the statements in floating
# point, at random points and along runs. No verdict rests on these samples.

# %%
results.table("relations")

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs no step size. On a market it searches for the price directly, so each
# of its subproblems is larger than a prox step. So compare the measured CPU times as well as the
# counts.

# %%
results.figure("against_default")
results.table("against_default")

# %% [markdown]
# ## Verdicts

# %%
results.verdicts()
