# %% [markdown]
# # Muu and Quy: one projection an iteration
#
# L. D. Muu and N. V. Quy, *On equilibrium problems involving strongly pseudomonotone bifunctions*.
# We read a preprint, which may differ from the published paper.
#
# **In short.** The method converges on the paper's market with the printed step, after a long
# spell of bouncing between the bounds. It does not converge to the printed point, and the market
# lacks the property that the paper uses to justify the run.
#
# We call an input *printed* if it is legible in the copy, *inferred* if we deduced it from the
# text or fitted it to a table, and *assumed* if it comes from general knowledge.

# %% tags=["parameters"]
# The workflow fills these from config.yaml. None means whatever the raw results hold.
seed = None
market = None
runs = None
steps = None
checks = None
comparison = None

# %%
import numpy as np

import kyfan as kf
from kyfan.problems.papers import muu_quy as example
from kyfan.replication.present.notebook import Results, say

results = Results("muu_quy", globals())

# %% [markdown]
# ## The problem and the algorithm
#
# We seek $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$. The bifunction is *strongly
# pseudomonotone* with modulus $\beta > 0$ if $f(x, y) \ge 0$ implies
# $f(y, x) \le -\beta\|x - y\|^2$. The paper shows that there is then exactly one solution, and
# that a plain projection method finds it without any Lipschitz condition. Choose a direction $g^k$
# with
#
# $$
# f(x^k, y) + \langle g^k,\, x^k - y\rangle \ge -\sigma_k \quad \text{for all } y \in C,
# $$
#
# and step to
#
# $$
# x^{k+1} = P_C(x^k - \sigma_k g^k).
# $$
#
# The steps must have an infinite sum and a finite sum of squares. Any subgradient of
# $f(x^k, \cdot)$ at $x^k$ is a valid direction, and that is the one we take.
#
# ## The market
#
# This is the six-unit market of [Dinh and Kim](dinh_kim.ipynb), with rounded costs, the price
# $387 - 2\sum_j x_j$, and the bifunction
#
# $$
# f(x, y) = \langle (A + \tfrac32 B)x + \tfrac12 By + a,\, y - x\rangle + c(y) - c(x).
# $$
#
# Here $B_{ij} = 2$ if units $i$ and $j$ have one owner, and $A_{ij} = 2$ if they do not.

# %%
results.table("table_1")
results.table("table_2")

# %% [markdown]
# The paper's step is $\sigma_k = 10^3/k$. Here we stop on the residual.

# %%
problem = example.problem(intercept=387)
method = kf.methods.GeneralizedProjection(step=lambda k: 1e3 / k)
result = kf.solve(problem, method, x0=np.zeros(6), tol=1e-6, max_iter=20_000)
print(result.status, result.nit, result.x.round(3))

# %% [markdown]
# ## Table 3
#
# The paper gives no iteration count, so we compare its point with every iterate. We also try Dinh
# and Kim's intercept, 378.4, alone and together with their unrounded costs.

# %%
results.table("table_3")

# %%
readings = results["market_runs"]["readings"]
nearest = readings["other intercept, unrounded costs"]["nearest"]
say(f"""No reading gives the printed digits. On Dinh and Kim's data the path passes within
{nearest["difference"]:.2f} of them at iteration {nearest["k"]:,}, so the table may be an early stop
of that run.""")

# %% [markdown]
# ## How good is the printed solution

# %%
results.table("printed_solution")

# %%
margins = readings["as printed"]["marginal_profits"]
say(f"""With the printed data, every unit would earn {margins.min():.1f} to {margins.max():.1f}
from one more unit of output. At the equilibrium all these marginal profits are 0.""")

# %% [markdown]
# ## The step size

# %%
results.figure("convergence")
results.table("step_choices")

# %%
spectrum = results["statements"]["eigenvalues"]["the operator's derivative"]
printed = readings["as printed"]
say(f"""The eigenvalues of the operator's derivative run from {spectrum[0]:.3f} to
{spectrum[-1]:.1f}. A step is stable only below 2/{spectrum[-1]:.1f}, which the printed one reaches
at iteration {printed["scale"] * spectrum[-1] / 2:,.0f}. Until then the iterates bounce between the
bounds. A step c/k with a small c is stable sooner, but its error falls only like k to the power
−{spectrum[0]:.3f}c. So the printed 10³ is no misprint for 10⁻³, and it is best to keep the large
scale and start the count late.

The paper's only stopping rule is g = 0. That held in {printed["zero_directions"]} of
{printed["nit"]:,} iterations, so we run a fixed number.""")

# %% [markdown]
# ## Is the bifunction strongly pseudomonotone
#
# Section 4 defines $f_1(x, y) = f(x, y) - \frac12\langle B(y - x),\, y - x\rangle$, and argues
# that it is strongly pseudomonotone because $A + B$ is positive definite. But every entry of
# $A + B$ is 2, so its rank is one.

# %%
results.table("eigenvalues")

# %% [markdown]
# For a counterexample, swap the outputs of units 5 and 6, which have the same owner and costs.
# Strong pseudomonotonicity would make one of these two values negative.

# %%
f1 = example.market().problem(own_weight=0).f
x, y = [40, 30, 15, 20, 10, 14], [40, 30, 15, 20, 14, 10]
print(f"{f1(x, y):z.6f} {f1(y, x):z.6f}")

# %% [markdown]
# The method converges all the same. It sees only the operator $x \mapsto \partial_2 f(x, x)$, to
# which the costs add curvature, and the table's last row shows that this is strongly monotone. The
# costs also have no kink, as in Dinh and Kim's market.
#
# ## Identities and the theorem
#
# The proof rests on inequality (3.3):
#
# $$
# \|x^{k+1} - x^\ast\|^2 \le (1 - 2\beta\sigma_k)\|x^k - x^\ast\|^2 + \sigma_k^2\,(2 + \|g^k\|^2).
# $$
#
# We test it along runs on random strongly monotone problems with kinks, and on the market with
# $\beta$ the modulus of its operator. This is numerical evidence, not proof.

# %%
results.table("relations")

# %%
simplest = results["theorems"]["simplest"]["3.8 printed"]
say(f"""Each of Section 4's two identities is short of one B. In (3.8) the bound ‖g‖ ≤ c should
enter as c²: for F(x) = x, one step of 0.5 from 10 gives a squared error of {simplest["left"]:g}
against a printed bound of {simplest["right"]:g}. The theorem is not affected.""")

# %% [markdown]
# ## Departures from the text
#
# - The paper leaves the direction open. We take the gradient, and `GeneralizedProjection` has a
#   hook for others.
# - We run a fixed number of iterations, since the stated stop does not fire.
# - The other readings of the data are inferred from Dinh and Kim's paper.
#
# ## Verdicts

# %%
results.verdicts()

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs no step size. On a market it searches for the price directly, so its
# subproblem is larger than a projection; the CPU column allows for that.

# %%
results.figure("against_default")
results.table("against_default")
