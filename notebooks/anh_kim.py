# %% [markdown]
# # Anh and Kim: an interior proximal cutting plane method
#
# P. N. Anh and J. K. Kim, *An interior proximal cutting hyperplane method for equilibrium
# problems*, J. Inequal. Appl. 2012:99, doi:10.1186/1029-242X-2012-99. Our machine-read copy often
# has $\gamma$ for $y$, so some faults below may be the copy's.
#
# **In short.** The algorithm converges to the printed solution and reaches the paper's tolerance.
# It does not follow the printed path, and needs far more than the printed seven iterations.
#
# We call an input *printed* if it is legible in the copy, *inferred* if we deduced it from the
# text or fitted it to a table, and *assumed* if it comes from general knowledge.

# %% tags=["parameters"]
# The workflow fills these from config.yaml. None means whatever the raw results hold.
seed = None
runs = None
sweep = None
checks = None
comparison = None

# %%
import numpy as np

import kyfan as kf
from kyfan.problems.papers import anh_kim as example
from kyfan.replication.present.notebook import Results, say

results = Results("anh_kim", globals())

# %% [markdown]
# ## The problem and the algorithm
#
# We seek $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$, where $f$ is pseudomonotone and $C$ is
# the polyhedron $Ax \le b$. The method measures steps in a distance that grows stiff near the
# faces. With the slacks $l(x) = b - Ax$ and $t_i = l_i(y)/l_i(x)$,
#
# $$
# D(y, x) = \tfrac12\|y - x\|^2 + \mu \sum_i l_i(x)^2\,(t_i \log t_i - t_i + 1).
# $$
#
# Algorithm 2.3 repeats three steps.
#
# **1.** Take a prox step in that distance:
#
# $$
# y^k = \operatorname{argmin}_{y \in C} \; f(x^k, y) + \beta D(y, x^k), \qquad r^k = x^k - y^k .
# $$
#
# **2.** Set $z^k = x^k - \gamma^m r^k$ for the least $m \ge 0$ with
# $f(z^k, y^k) + \sigma\|r^k\|^2 \le 0$.
#
# **3.** With $w^k \in \partial_2 f(z^k, z^k)$, cut and project:
#
# $$
# H_k = \lbrace x : \langle w^k,\, x - z^k\rangle \le 0 \rbrace, \qquad
# x^{k+1} = P_{C \cap H_k}(x^k).
# $$
#
# ## The market
#
# Seven firms with affine marginal costs $H(x)$ sell at the price $p(s) = 2/(3s)$, where $s$ is the
# total output. They share the constraints $1 \le x_i \le 5$ and $13 \le s \le 25$. The bifunction
# is that of Proposition 4.1:
#
# $$
# f(x, y) = \langle H(x) - p(s)\mathbf{1} - p'(s)\,x,\; y - x\rangle .
# $$

# %%
problem = example.problem()
method = kf.methods.InteriorCuttingPlane(beta=5, sigma=2, gamma=0.1, mu=0.5)
result = kf.solve(problem, method, x0=np.full(7, 3.0), stop=kf.stopping.AuxiliaryStep(1e-6))
print(result.status, result.nit, result.x.round(4))

# %% [markdown]
# ## Table 1

# %%
results.table("table_1")

# %% [markdown]
# The printed path reaches the solution in its first step and then wanders round it. The algorithm
# cannot jump like that. The choice $m = 0$ gives $z^k = y^k$ and always fails the test, so the cut
# passes through a point at most $\gamma\|r^k\|$ from $x^k$.
#
# ## How good are the printed iterates

# %%
results.table("printed_iterates")

# %%
run = results["market_run"]
say(f"""The last printed iterate is {run["printed_points"][-1]["distance"]:.1e} from the
equilibrium, so it is right to three decimals. Its ‖r‖ is {run["printed_r"]:.1e}, against the stated
1e-6. Every printed iterate after the start lies outside C, with entries such as 5.0019 and 0.9982.
A projection on a subset of C cannot give those.""")

# %% [markdown]
# ## Other parameters
#
# We had to infer $\gamma$ and $\sigma$, so we try others across their ranges.

# %%
results.table("sweep")
results.figure("convergence")

# %% [markdown]
# The count is roughly in inverse proportion to $\gamma$, and $\sigma$ matters only when it makes
# the line search backtrack. No pair comes near the printed path.
#
# ## Statements and lemmas
#
# Lemma 3.3 says that the cut removes $x^k$ and keeps the solution $x^\ast$, and that $x^{k+1}$ is
# also the projection of $\bar y^k = P_{H_k}(x^k)$. Lemma 3.4 says that
#
# $$
# \|x^{k+1} - x^\ast\|^2 \le \|x^k - x^\ast\|^2 - \|x^{k+1} - y^k\|^2 -
# \left(\frac{\gamma^m \sigma}{\|w^k\|\,(1 + \gamma^m)}\right)^2 \|r^k\|^4 .
# $$
#
# We test both along runs on the market and on random pseudomonotone problems. This is numerical
# evidence, not proof.

# %%
results.table("relations")

# %%
worst, game = results["theorems"]["examples"]["3.4 printed"], results["statements"]["game_monotone"]
say(f"""Lemma 3.4 fails as printed on the paper's own market: at k = {worst["at"]} its left side is
{worst["left"]:.4f} and its right side {worst["right"]:.4f}. It holds with ȳ in place of y, which is
what its proof uses, so the bar was probably lost.

Section 4 also calls the game's own bifunction (4.4) monotone. At x = (1, 3, 2, 2, 2, 2, 2) and
y = (3, 1, 2, 2, 2, 2, 2) it has f(x, y) + f(y, x) = {game["left"]:.4f}, so it is not. The
bifunction of Proposition 4.1 is monotone, and has the same solutions.""")

# %% [markdown]
# ## Departures from the text
#
# - **Inferred:** $\gamma = 0.1$ and $\sigma = 2$. The paper prints $\eta = 0.1$ and $\gamma = 2$,
#   but the algorithm has no $\eta$ and needs $\gamma$ below 1.
# - **Inferred:** the price $2/(3s)$, from a damaged formula and its printed derivative.
# - $D$ divides by the slacks of $x^k$, and a projection often has a zero slack. We give such a
#   term its limit, 0, and keep the plain constraint.

# %%
say(f"""That is the usual case here: {run["on_boundary"]} of the run's {run["nit"]} iterates lie on
a face of C.""")

# %% [markdown]
# ## Verdicts

# %%
results.verdicts()

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs no parameters, and takes Newton steps here. The comparison stops at a
# modest residual. Near a solution on the boundary the cuts are only about $\|r\|^2$ deep, so they
# sink into rounding, and the paper's method stalls a little further on.

# %%
results.figure("against_default")
results.table("against_default")
