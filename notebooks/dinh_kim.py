# %% [markdown]
# # Dinh and Kim: projection algorithms without monotonicity
#
# B. V. Dinh and D. S. Kim, *Projection algorithms for solving nonmonotone equilibrium problems in
# Hilbert space*, J. Comput. Appl. Math. (2016), doi:10.1016/j.cam.2016.01.054. We read the accepted
# manuscript.
#
# **In short.** The theorems hold along every run that we made. Table 3's points reproduce once one
# cost coefficient is corrected and one unstated parameter is inferred, and its iteration counts
# come close. The points are further from the equilibrium than their digits suggest.
#
# We call an input *printed* if it is legible in the copy, *inferred* if we deduced it from the
# text or fitted it to a table, and *assumed* if it comes from general knowledge.

# %% tags=["parameters"]
# The workflow fills these from config.yaml. None means whatever the raw results hold.
seed = None
market = None
runs = None
grid = None
etas = None
ensemble = None
hybrid = None
nonmonotone = None
checks = None
comparison = None

# %%
import numpy as np

import kyfan as kf
from kyfan.problems.papers import dinh_kim as examples
from kyfan.replication.present.notebook import Results, say

results = Results("dinh_kim", globals())

# %% [markdown]
# ## The problem and the algorithm
#
# We seek $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$. Most methods need $f$ to be monotone in
# some sense. This paper asks only for a *Minty solution*: a point $u \in C$ with $f(y, u) \le 0$
# for all $y \in C$. Algorithm 2 starts with $C_0 = C$ and repeats three steps.
#
# **1.** Take a prox step:
#
# $$
# y^k = \operatorname{argmin}_{y \in C} \; f(x^k, y) + \frac{\rho}{2}\|y - x^k\|^2 .
# $$
#
# **2.** Find the least $m \ge 1$ for which $z^k = (1 - \eta^m)x^k + \eta^m y^k$ and
# $w^k \in \partial_2 f(z^k, z^k)$ satisfy
#
# $$
# \langle w^k,\, x^k - y^k\rangle \ge \frac{\rho}{2}\|y^k - x^k\|^2 .
# $$
#
# **3.** Cut and project:
#
# $$
# C_{k+1} = C_k \cap \lbrace x : \langle w^k,\, x - z^k\rangle \le 0 \rbrace, \qquad
# x^{k+1} = P_{C_{k+1}}(x^k).
# $$
#
# Each cut removes $x^k$ and keeps every Minty solution. Keeping all the cuts is what replaces
# monotonicity.
#
# ## The market
#
# Three companies own six generating units and sell at the price $378.4 - 2\sum_j x_j$. A unit's
# cost $c_j$ is the larger of a quadratic and a power term. The Cournot equilibrium solves the
# problem with
#
# $$
# f(x, y) = \langle (A + B)x + By + a,\, y - x\rangle + c(y) - c(x),
# $$
#
# where $B_{ij} = 2$ if units $i$ and $j$ have one owner, $A_{ij} = 2$ if they do not, and every
# entry of $a$ is minus the intercept.

# %%
results.table("table_1")
results.table("table_2")

# %% [markdown]
# The first run of Table 3 takes a few lines. The paper's stopping rule is met, but the library
# does not call that a success, because the residual is still large.

# %%
problem = examples.problem(intercept=378.4, alpha4=0.0166)
method = kf.methods.NestedCuts(rho=0.1, eta=0.99)
result = kf.solve(problem, method, x0=np.zeros(6), stop=kf.stopping.StepLength(1e-4, relative=True))
print(result.nit, result.x.round(2))
print(result.message)

# %% [markdown]
# ## Table 3
#
# Start 1 is the origin and start 2 is $(30, 20, 10, 15, 10, 10)$. With the printed data unit 4
# produces far too much. With the corrected data the end points are close.

# %%
results.table("table_3")
results.figure("convergence")

# %% [markdown]
# A smaller $\rho$ allows longer steps and stops sooner, as in the paper.
#
# ## Which data give Table 3
#
# The paper prints the intercept as 378.4 in the price and as 387.4 in (5.2). Table 2 prints
# $\alpha_4^0 = 0.0116$. We run all six cases for each pairing of intercept and $\alpha_4^0$.

# %%
results.table("data_grid")

# %% [markdown]
# Only 378.4 with 0.0166 fits. We fitted that value to this table, so the fit alone is weak
# evidence. Two things support it from outside: MATPOWER's IEEE 30-bus case has
# $2 \times 0.00834$ for this unit, and [Muu and Quy](muu_quy.ipynb) round the same entry to 0.02.
#
# ## The iteration counts
#
# The paper does not state $\eta$. We use 0.99 (inferred), though other large values fit nearly as
# well.

# %%
results.table("eta_sweep")

# %% [markdown]
# Some counts are chaotic, so we compare each with an ensemble of runs whose starts are moved very
# slightly.

# %%
results.figure("ensembles")
results.table("ensembles")

# %%
widths = [np.ptp(case["nit"]) for case in results["ensembles"]]
moved = results.settings["ensemble"]["perturbation"]
say(f"""Moving the start by at most {moved:g} spreads a count over as many as {max(widths)}
iterations, or as few as {min(widths)}. Where the spread is wide, it covers the printed count.
Where it is narrow, the printed count is near but outside, which a slightly different η or less
exact subproblems could explain.""")

# %% [markdown]
# ## How good are the printed solutions

# %%
results.table("printed_solutions")

# %%
points = results["market_runs"]["corrected"]["printed_points"]
distances = [point["distance"] for point in points]
say(f"""Even on the corrected market the printed points lie {min(distances):.2f} to
{max(distances):.2f} from the equilibrium. The rule stops on a short step, and steps are short along
the direction that shifts output between one company's units, where profit is nearly flat. For the
same reason the error costs little: at most {max(point["gain"] for point in points):.4f}.""")

# %% [markdown]
# ## Algorithm 4
#
# The paper's second method converges strongly in a Hilbert space, and the paper does not run it.
# It finds the same cut $H_k$, sets $u^k = P_{C \cap H_k}(x^k)$, and projects the *start*:
#
# $$
# B_{k+1} = \lbrace x \in B_k : \|x - u^k\| \le \|x - x^k\| \rbrace, \qquad
# x^{k+1} = P_{B_{k+1}}(x^0).
# $$

# %%
results.figure("algorithm_4")
results.table("algorithm_4")

# %% [markdown]
# It reaches the same equilibrium, more slowly and less smoothly.
#
# ## The nonmonotone example
#
# The introduction takes $f(x, y) = |x_1 + x_2|\,(y_1 - x_1 + y_2^2 - x_2^2)$ on $[-1, 1]^2$. Every
# point $(t, -t)$ solves it, and so does $(-1, 0)$, the only Minty solution. We confirm both sets
# on a grid, and draw the paths over them.

# %%
results.figure("nonmonotone")
results.table("nonmonotone")

# %% [markdown]
# The limit is always a solution, but need not be the Minty solution.
#
# ## Statements and theorems
#
# We test the identities at random points. We test the proofs' inequalities along runs, on the two
# examples and on random non-monotone problems with a planted Minty solution $u$:
#
# - (3.3): $\langle w^k,\, x^k - z^k\rangle \ge \frac12 \eta^m \rho \|x^k - y^k\|^2$.
# - (3.5): $\|x^{k+1} - u\|^2 \le \|x^k - u\|^2 - \|x^{k+1} - x^k\|^2$, and the step is at least the
#   distance to the cut.
# - (4.6): $\|x^k - x^0\|$ never falls under Algorithm 4.
#
# This is numerical evidence, not proof.

# %%
results.table("relations")

# %%
found = results["statements"]
say(f"""The market is nonmonotone, as stated: A has the eigenvalue {found["least_eigenvalue"]:.2f}.
It is also called nonsmooth, but its costs have {found["kinks"]} kinks between the limits. With
every β¹ = 1, each cost is the larger of two quadratics that touch only at 0.""")

# %% [markdown]
# ## Departures from the text
#
# - **Inferred:** $\alpha_4^0 = 0.0166$, $\eta = 0.99$, and the intercept 378.4 in (5.2).
# - Section 5's "Algorithm 1" is Algorithm 2, and Theorem 4.1's "Algorithm 2" is Algorithm 4.
# - In Algorithm 3, which the library has as `ShrinkingProjection`, we read $u^k$ as $y^k$.
#
# ## Verdicts

# %%
results.verdicts()

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs neither $\rho$ nor $\eta$. On a market it searches for the price
# directly, so its subproblem is larger than a prox step; the CPU column allows for that.

# %%
results.figure("against_default")
results.table("against_default")
