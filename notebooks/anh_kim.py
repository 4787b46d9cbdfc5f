# %% [markdown]
# # Anh and Kim: an interior proximal cutting plane method
#
# P. N. Anh and J. K. Kim, *An interior proximal cutting hyperplane method for equilibrium
# problems*, J. Inequal. Appl. 2012:99,
# [doi:10.1186/1029-242X-2012-99](https://doi.org/10.1186/1029-242X-2012-99).
#
# The paper gives an algorithm for equilibrium problems with linear constraints, proves that it
# converges, and applies it to a market of seven firms. We repeat that run with kyfan, this
# project's Python package for equilibrium problems, and check the proofs. Our copy was read by a
# machine and often has $\gamma$ for $y$, so some faults may be the copy's. "Printed" means as
# printed in that copy.

# %% [markdown]
# ## Parameters
#
# `None` takes the value in `config.yaml`, and a partial mapping is merged into it. Edit one and
# choose Run All.

# %% tags=["parameters"]
seed = None  # for the random points and problems that test our code
runs = None  # Table 1's start, parameters and stopping rule, e.g. {"gamma": 0.5}
sweep = None  # the other parameters that are tried, e.g. {"gammas": [0.2, 0.8]}
checks = None  # how many random points, problems and steps test our code
comparison = None  # the tolerance and iteration limit beside the default solver

# %%
import numpy as np

import kyfan as kf
from kyfan.methods._shared import descent_point
from kyfan.problems.papers import anh_kim as example
from kyfan.replication.anh_kim import published
from kyfan.replication.anh_kim.tables import solver_error
from kyfan.replication.present.notebook import Results, show_source

results = Results("anh_kim", globals())

# %% [markdown]
# ## What we found

# %%
results.findings()

# %% [markdown]
# ## The problem and the algorithm
#
# An *equilibrium problem* asks for $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$. Here $C$ is
# the polyhedron $Ax \le b$. The *bifunction* $f$ is continuous, convex in $y$, and zero at $y = x$.
#
# - $f$ is *monotone* if $f(x, y) + f(y, x) \le 0$ for all $x, y \in C$. The paper needs less: $f$
#   is *pseudomonotone* if $f(x, y) \ge 0$ implies $f(y, x) \le 0$.
# - $\partial_2 f(z, z)$ is the set of subgradients of $f(z, \cdot)$ at $z$, and $P_K$ is the
#   Euclidean projection on a set $K$.
# - We measure a point in two ways, both zero at a solution. Its *residual* is
#   $\Vert x - u\Vert_\infty$ for
#   $u = \mathrm{argmin}_{y \in C}\, f(x, y) + \tfrac12\Vert y - x\Vert^2$, and its
#   *regularised gap* is minus that least value.
#
# The method measures steps in a distance that grows stiff near the faces of $C$. With the slacks
# $l(x) = b - Ax$ and the kernel $\varphi(t) = t \log t - t + 1$,
#
# $$
# D(y, x) = \tfrac12\Vert y - x\Vert^2 + \mu \sum_i l_i(x)^2\,\varphi\big(l_i(y)/l_i(x)\big).
# $$
#
# Algorithm 2.3 takes $\mu$ and $\gamma$ in $(0, 1)$ and $0 \lt \sigma \lt \beta/2$, and repeats
# three steps. The numbers are the paper's.
#
# **The prox step (2.3).**
#
# $$
# y^k = \mathrm{argmin}_{y \in C} \; f(x^k, y) + \beta D(y, x^k), \qquad r^k = r(x^k) = x^k - y^k .
# $$
#
# **The line search (2.4).** Set $z^k = x^k - \gamma^m r^k$ for the least $m \ge 0$ with
# $f(z^k, y^k) + \sigma\Vert r^k\Vert^2 \le 0$. As $f(y^k, y^k) = 0$, the trial $m = 0$ always
# fails, so the search backtracks at least once.
#
# **The cut.** With $w^k \in \partial_2 f(z^k, z^k)$,
#
# $$
# H_k = \lbrace x : \langle w^k,\, x - z^k\rangle \le 0 \rbrace, \qquad
# x^{k+1} = P_{C \cap H_k}(x^k).
# $$
#
# kyfan calls this method `InteriorCuttingPlane`. Here is its source, and that of the line search.

# %%
show_source(kf.methods.InteriorCuttingPlane.iterate, descent_point)

# %% [markdown]
# ## The market
#
# Seven firms choose outputs $x_i$ and sell at the price $p(s) = 2/(3s)$, where $s$ is the total
# output. Firm $i$ has a cost $h_i$ whose derivative is $a_i x_i + b_i$. The set $C$ holds each
# firm's bounds and a shared constraint, $13 \le s \le 25$.

# %%
results.table("firms")

# %% [markdown]
# The bifunction is that of the paper's Proposition 4.1, in which $F$ is marginal cost less marginal
# revenue:
#
# $$
# f(x, y) = \langle F(x),\, y - x\rangle, \qquad F_i(x) = h_i'(x_i) - p(s) - p'(s)\,x_i .
# $$
#
# The paper also gives a second bifunction with the same solutions, its (4.4). There $f(x, y)$ is
# the profit that the firms lose in total when each moves alone from $x_i$ to $y_i$.
#
# We compute the equilibrium in exact fractions, and measure every distance from it.

# %%
results.proofs("equilibrium")

# %% [markdown]
# The paper starts from $x_i = 3$ with $\beta = 5$ and $\mu = 0.5$, and stops at
# $\Vert r\Vert \le 10^{-6}$. It also prints $\eta = 0.1$ and $\gamma = 2$, where the algorithm
# takes a $\gamma$ below 1 and a $\sigma$. We **infer** $\gamma = 0.1$ and $\sigma = 2$.
#
# ## Table 1
#
# The table lists seven iterates, after which the paper's run stops. Here is our seventh.

# %%
used = results.settings["runs"]
algorithm = kf.methods.InteriorCuttingPlane(
    beta=used["beta"], sigma=used["sigma"], gamma=used["gamma"], mu=used["mu"]
)
result = kf.solve(example.problem(), algorithm, x0=used["start"], max_iter=7)
print(f"after {result.nit} iterations: x = {result.x.round(4)}")

# %% [markdown]
# To run the method on another problem, pass `kf.Problem(kf.Bifunction(f), kf.Polyhedron(A, b))` for
# any function `f(x, y)` that is convex in `y`. For a variational inequality, use `kf.Operator(F)`
# in place of the bifunction. Leave out `max_iter` to run until the residual is small. The start
# need not be interior: it may lie on a face of $C$, and one outside $C$ is first projected on it.

# %%
results.table("table_1")

# %% [markdown] tags=["conclusion"] name="table_1"
# We cannot get the printed path. It reaches the equilibrium in one long step and then wanders round
# it. The algorithm comes to the same point, but by hundreds of short steps.

# %% [markdown]
# ## How good are the printed iterates
#
# An exact projection ends inside $C$, so the amount by which a printed iterate breaks a constraint
# shows the error of the authors' solver. When we compare with the table, we allow the median of
# those amounts as solver error, and not the largest. That size is our choice.

# %%
results.table("printed_iterates")
run = results["market_run"]
print(f"Solver error that we allow: {solver_error(results.raw):.1e}")
print(f"‖r‖ at the last printed iterate: {run['printed_r']:.1e}")

# %% [markdown] tags=["conclusion"] name="printed_iterates" findings=["Table 1", "The solution"]
# The last printed iterate is right to three decimals. Its exact $\Vert r\Vert$ is above the stated
# $10^{-6}$, but below the solver error. We take it that the authors' prox steps were no more
# accurate than their projections. As $r = x - y$, an error in the prox point $y$ moves $r$ by as
# much, so their program may well have reported that the rule was met.
#
# The printed iterates break the constraints only slightly, far too little to explain the different
# path.

# %% [markdown]
# ## Other parameters and readings
#
# We had to infer $\gamma$ and $\sigma$, so we try a grid across their ranges, and then pairs beyond
# its edge.

# %%
results.table("sweep")
results.figure("convergence")

# %% [markdown] tags=["conclusion"] name="sweep"
# No pair comes near the printed path. The count falls as $\gamma$ grows, and $\sigma$ matters only
# when it makes the line search backtrack more than once. The count still falls beyond the grid, so
# our least count is no lower bound.

# %% [markdown]
# One argument needs no grid. The point $z^0$ lies in $C \cap H_0$, so the first step is at most
# $\Vert x^0 - z^0\Vert \le \Vert r(x^0)\Vert$ long, and $r(x^0)$ depends on neither $\gamma$ nor
# $\sigma$. It does depend on the bifunction and on the weight of $D$, which is $\beta$ in Algorithm
# 2.3. So we also try the bifunction (4.4), and the weight $1/\beta$, which is how the paper's
# Section 2 first writes the prox step. As $\sigma$ must stay below half the weight, we shrink it in
# proportion.

# %%
results.table("readings")
longest = results["other_readings"]["longest_steps"]
differences = np.abs(longest["first_iterates"] - published.TABLE_1).max(axis=1)
print(f"The last reading, with γ = {longest['gamma']:g}, takes {longest['nit']} iterations.")
print(f"Its iterates 1 to 3 differ from the printed ones by {differences[1:4].round(3)}.")
unweighted = np.abs(results["other_readings"]["best_response"] - published.TABLE_1[1]).max()
print(f"With no weight on D, the first prox point differs from row 1 by {unweighted:.3f}.")

# %% [markdown] tags=["conclusion"] name="readings"
# With the printed weight, no $\gamma$ or $\sigma$ can give a first step as long as the printed one.
# With the weight $1/\beta$ that bound no longer rules the table out, and the last reading nearly
# matches it. So the table may come from (4.4) with little weight on $D$, and with subproblems
# solved to about three decimals. None of these readings gives its digits.

# %% [markdown]
# ## The distance on a face
#
# From here on we check statements exactly. We drop the index $k$, and write $x^{+}$ for $x^{k+1}$.
#
# A computer algebra system (SymPy) checks each *step* of a proof. It writes the conclusion as a sum
# of the hypotheses and of squares, with weights of the right sign, so the step holds in every
# inner-product space. The *slack* of $a \le b$ is $b - a$. Click a statement to see its proof.
#
# The paper says that its formula (3.1) for the gradient of $D(\cdot, y)$,
#
# $$
# \nabla_1 D(x, y) = x - y - \mu \sum_i l_i(y) \log\big(l_i(x)/l_i(y)\big)\,A_i ,
# $$
#
# holds for all $x, y \in C$, where $A_i$ is row $i$ of $A$. It uses $D(\cdot, x^k)$ at every
# iterate.
#
# Two small counterexamples follow. Both take the quadrant $C = \lbrace x \ge 0\rbrace$ and
# $f(x, y) = \langle (1, 47/256),\, y - x\rangle$, whose solution is 0. Both start at $(1, 1/16)$
# with $\beta = 1$, $\sigma = 1/4$ and $\mu = 1/\log 4$. With $\gamma = 3/4$, the first iterate
# lands on a face, where $D$ divides by a zero slack. With $\gamma = 1/10$, it breaks the inequality
# (3.9) of Lemma 3.4, which is stated in the next section.

# %%
results.proofs("gradient", "face", "extension")
results.figure("counterexamples")
print(f"In the market, {run['on_boundary']} of our {run['nit'] + 1} iterates lie on a face of C.")

# %% [markdown] tags=["conclusion"] name="faces" findings=["The distance D"]
# The paper omits to define $D$ on the faces of $C$, and iterates do land there. **The correction**
# is to extend $D$ by continuity, which drops the term of a zero slack, and to keep the constraint
# $y \in C$. kyfan does so.

# %% [markdown]
# ## The lemmas
#
# **Lemma 3.1** says that $x^k$ is a solution if $r^k = 0$. **Lemma 3.2** says that otherwise the
# line search ends.

# %%
results.proofs("stop", "kernel", "descent", "search")

# %% [markdown]
# **Lemma 3.3** says that (i) the cut removes $x^k$ and keeps every solution $x^\ast$, and that (ii)
# $x^{k+1}$ is also the projection of $\bar y^k = P_{H_k}(x^k)$ on $C \cap H_k$.

# %%
results.proofs("separates", "keeps", "3.7", "3.8")

# %% [markdown]
# **Lemma 3.4** is the inequality (3.9):
#
# $$
# \Vert x^{k+1} - x^\ast\Vert^2 \le \Vert x^k - x^\ast\Vert^2 - \Vert x^{k+1} - y^k\Vert^2 -
# \left(\frac{\gamma^m \sigma}{\Vert w^k\Vert\,(1 + \gamma^m)}\right)^2 \Vert r^k\Vert^4 .
# $$

# %%
results.proofs("3.4 printed", "3.10", "3.11", "3.9")

# %% [markdown] tags=["conclusion"] name="lemma_3_4" findings=["Lemma 3.4"]
# The inequality holds with $\bar y^k$, and fails with the printed $y^k$. Its proof uses the formula
# for $\bar y^k$, so this is a misprint: the bar was lost.

# %% [markdown]
# ## Convergence
#
# **Theorem 3.5** says that the iterates converge to a solution. It assumes that $C$ has an
# interior, that $f$ is continuous, convex in $y$ and pseudomonotone, that a solution exists, and
# that the subgradients $w^k$ are bounded.
#
# Its proof needs both corrections above: the extended $D$, and $\bar y^k$ in (3.9). By (3.9), the
# Euclidean distance to any solution never grows. (The first figure shows the max norm, which can
# rise.) Also $\gamma^m \Vert r^k\Vert^2$ tends to 0. If $\gamma^m$ stays away from 0 along a
# subsequence, then $r$ vanishes at a cluster point. If not, the argument of Lemma 3.2 gives the
# same. That point is a solution by Lemma 3.1, and so it is the limit. A language model read this
# argument; no program or person has verified it.
#
# As a test of our own code, we also evaluate the inequalities along kyfan's runs.

# %%
results.table("relations")

# %% [markdown]
# ## The propositions on markets
#
# The paper's (4.2) calls $x$ a *Nash equilibrium* if no firm $i$ raises its profit by changing
# $x_i$ to $y_i$, for any $y \in C$. Such a move can break a shared constraint, so we also try the
# reading in which only moves within $C$ count. **Proposition 4.1** says that these equilibria are
# exactly the solutions of the equilibrium problem.

# %%
results.proofs("two firms", "seven firms")

# %% [markdown]
# Let $\phi(x, y)$, the paper's (4.3), be minus the sum of the profits that the firms earn when each
# moves alone from $x_i$ to $y_i$. A *normalised equilibrium* is an $x \in C$ with
# $\phi(x, y) \ge \phi(x, x)$ for all $y \in C$.

# %%
results.proofs("marginal", "normalised")

# %% [markdown] tags=["conclusion"] name="nash" findings=["Proposition 4.1", "The solution"]
# The proposition is false as stated, under both readings. **The repair** is to speak of the
# normalised equilibrium, with concave profits. When no constraint is shared, that is the Nash
# equilibrium. The point that the paper computes is the normalised equilibrium, and no firm gains by
# leaving it within $C$.
#
# The step above proves one direction of the repair. The other follows by differentiating $\phi$
# along a segment. A language model read this argument; no program or person has verified it.

# %% [markdown]
# **Proposition 4.2** says that $f$ is monotone if the costs are convex, the price is convex and
# does not rise, and the revenue $u\,p(u + \tau)$ is concave in $u$ for each $\tau \ge 0$. It is
# enough that the Jacobian of $F$ is positive semidefinite.

# %%
results.proofs("jacobian", "squares")

# %% [markdown]
# Section 4 concludes that **the bifunction (4.4)**, which is $\phi(x, y) - \phi(x, x)$, is
# monotone.

# %%
results.proofs("not monotone")

# %% [markdown] tags=["conclusion"] name="bifunction" findings=["The bifunction (4.4)"]
# That is false as stated. **The repair** is to use Proposition 4.1's bifunction, which is monotone
# and has the same solutions. It is the one that we run.

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` picks a method and needs no parameters. We compare at a modest residual,
# because near a solution on the boundary the paper's cuts are only about $\Vert r\Vert^2$ deep, and
# are lost in rounding.
#
# Both runs stop on the residual, which is not the paper's $\Vert r\Vert$: its prox step has less
# weight on the distance, and so is longer. The count therefore differs from that under Table 1.

# %%
results.figure("against_default")
results.table("against_default")

# %% [markdown]
# ## Verdicts

# %%
results.verdicts()
