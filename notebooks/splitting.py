# %% [markdown]
# # Three-component splitting (3-CSA)
#
# The paper proposes a splitting algorithm for equilibrium problems whose bifunction is a sum of
# three parts, and applies it to an electricity market with non-convex costs. The copy that we read
# has no title page or references, so we cite it by description.
#
# **In short.** Table 3 reproduces to its stopping tolerance once one constant is corrected. Most
# of Table 4's counts reproduce exactly. Table 5 needs a start outside the feasible set, and its
# last block is beyond what any start can give.
#
# We call an input *printed* if it is legible in the copy, *inferred* if we deduced it from the
# text or fitted it to a table, and *assumed* if it comes from general knowledge.

# %% tags=["parameters"]
# The workflow fills these from config.yaml. None means whatever the raw results hold.
seed = None
market = None
rivals = None
race = None
near_starts = None
ball = None
figure = None
checks = None
comparison = None

# %%
import numpy as np

import kyfan as kf
from kyfan.problems.papers import splitting as examples
from kyfan.replication.present.notebook import Results, say

results = Results("splitting", globals())

# %% [markdown]
# ## The problem and the algorithm
#
# We seek $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$, where $f = f_1 + f_2 + f_3$. The usual
# building block is the prox step
#
# $$
# \operatorname{prox}(\lambda, g, u) = \operatorname{argmin}_{y \in C} \;
# \lambda\, g(u, y) + \tfrac12 \|y - u\|^2 .
# $$
#
# For the whole of $f$ that may be a hard program, while each part alone has a closed form. So
# 3-CSA takes one step for each part in turn:
#
# $$
# \bar x^k = \operatorname{prox}(\lambda_k, f_1, x^k), \quad
# \tilde x^k = \operatorname{prox}(\lambda_k, f_2, \bar x^k), \quad
# x^{k+1} = \operatorname{prox}(\lambda_k, f_3, \tilde x^k).
# $$
#
# The theorem asks for a strongly pseudomonotone $f$ and for steps that vanish, but not so fast that
# their sum is finite. With two parts the same scheme is the earlier method SAL.
#
# ## The market
#
# In Example 4.1 six companies sell at the price $200 - 2\sum_j x_j$. Company $j$ pays
# $a_j\sqrt{x_j} + b_j$ to produce, which is concave, and $c_j x_j^2 + d_j$ for the environment.
# The three parts are the revenue term $\langle (A + 1.6B)x + 0.4By + q,\, y - x\rangle$ and the two
# cost differences. Here $B = 2I$, and $A$ has 2 everywhere off its diagonal.

# %%
results.table("table_1")
results.table("table_2")

# %% [markdown]
# The paper's run takes a few lines. Its stopping rule is met, but the library does not call that
# a success, because the residual is still large.

# %%
problem = examples.example_1()
method = kf.methods.Splitting(step=lambda k: 1 / (k + 6))
result = kf.solve(problem, method, x0=np.zeros(6), stop=kf.stopping.StepLength(1e-4))
print(result.nit, result.x.round(4))
print(result.message)

# %% [markdown]
# ## Table 3
#
# The step column's header is illegible. The numbers show that rows 1 to 7 give the length of the
# *next* step, and the last row that of the step just taken.

# %%
results.table("table_3")

# %% [markdown]
# This agreement needs $q = -200 \cdot \mathbf{1}$, which is what the price formula gives. The paper
# prints $-100$, and then every company ends on its lower bound.

# %%
results.table("q_readings")

# %% [markdown]
# ## How good is the printed solution

# %%
results.table("printed_solution")
results.figure("market_convergence")

# %%
run = results["market_runs"]["corrected"]
say(f"""The run stops after {run["nit"]} iterations, {run["printed_point"]["distance"]:.4f} from
the equilibrium. Splitting leaves a bias in proportion to the step size, so the distance falls only
like 1/k while the step length falls like 1/k². In money the error is slight: no company could gain
more than {run["printed_point"]["gain"]:.1e} by deviating.""")

# %% [markdown]
# ## Table 4
#
# Example 4.2 has $f(x, y) = \langle Ax + P(x),\, y - x\rangle + \|y\|^2 - \|x\|^2$ on $[-5, 5]^5$,
# where $P$ is the proximal map of $\|x\|^4/4$. The solution is 0. The paper races 3-CSA against
# SAL and three methods that it only cites, whose forms we assume:
#
# - **SGA** takes a projected subgradient step of length at most $1/k$.
# - **ALS** takes a prox step, searches along it, and projects towards the level set that it finds.
# - **GEA** takes three prox steps of the whole $f$. Its step size is illegible, so we try a long
#   one and a short one.

# %%
results.table("table_4")

# %% [markdown]
# From the third start the two splittings swap places. ALS differs from the fourth start; its form
# was the best of 24 tried against this table, so its agreement elsewhere is weak evidence. SGA's
# dashes fit: the paper's 100 seconds allowed it only a few thousand iterations. GEA fails with the
# long step, as in the paper, but does well with the short one.
#
# ## Is 3-CSA best near the solution
#
# The paper concludes that 3-CSA is best whenever the start is within 7.4 of the solution, which is
# the length of the third start. We draw starts at random from that ball.

# %%
results.table("near_starts")

# %% [markdown]
# 3-CSA is often ahead, but not always.
#
# ## Table 5
#
# Example 4.3 has
# $f(x, y) = \langle 1.1x,\, y - x\rangle + \|y\|^2 - \|x\|^2 + \langle y,\, y - x\rangle$
# on the unit ball of $\mathbb{R}^m$. Every prox step has a closed form, so that with
# $\lambda = 1/k$ one update is
#
# $$
# x \mapsto \frac{1 + \lambda}{(1 + 2\lambda)^2}\, P_C(x - 1.1\lambda x)
# \quad \text{(3-CSA)}, \qquad
# x \mapsto \frac{1 + \lambda}{1 + 4\lambda}\, P_C(x - 1.1\lambda x) \quad \text{(SAL)}.
# $$
#
# We run the general method, and check it against these forms below. The start is random and the
# seed was not chosen, so single counts may differ from the printed ones.

# %%
results.table("table_5")

# %% [markdown]
# ## Which starts give Table 5
#
# Both updates only rescale $x$, so the counts depend on nothing but $\|x^0\|$. They stop growing
# at $\|x^0\| = 10$, since the first update projects $0.1\,x^0$ on the ball. That gives a bound for
# starts inside $C$, and another for all starts.

# %%
results.table("seed_spread")
results.figure("counts_by_start")

# %% [markdown]
# No start inside $C$ gives the printed counts. A start uniform in $[0, 1]^m$ (inferred) gives the
# first three blocks. Nothing gives the block for $m = 2000$.
#
# ## Figure 1
#
# The copy keeps only this figure's axes, so there are no curves to compare with. EDA (assumed)
# reports the weighted mean of plain prox steps. ALS needs a start in $C$, and gets the projection
# of the others' start.

# %%
results.figure("figure_1")
results.table("figure_1_arrivals")

# %% [markdown]
# 3-CSA is ahead of SAL and EDA, and of ALS at moderate accuracy. ALS converges linearly and
# overtakes it in the end. SGA is ahead of 3-CSA, against the paper's reading of its figure: on
# this example a subgradient is cheaper than three prox steps, and does as much good.
#
# ## Statements and step bounds
#
# We test the paper's identities at random points, with $d = y - x$. The bounds (3.9) and (3.11)
# say that the third and second prox steps move at most $L_3\lambda_k$ and $L_2\lambda_k$ when those
# parts are Lipschitz. We test them along runs on the three examples and on random strongly
# monotone problems. This is numerical evidence, not proof.

# %%
results.table("relations")

# %% [markdown]
# ## Departures from the text
#
# - **Inferred:** $q = -200 \cdot \mathbf{1}$ and $\lambda_k = 1/(k + 6)$ in Example 4.1; the first
#   column of $A$ and the steps $1/k$ in Example 4.2; the tolerances and the law of the start in
#   Example 4.3.
# - **Assumed:** the forms of SGA, ALS, GEA and EDA.
# - The starts of Examples 4.1 and 4.3 lie outside $C$, against Step 0. We use them as they are,
#   since the tables require it.
# - $f_3(x, \cdot)$ is concave in Example 4.1, against Assumption A.1.

# %%
say(f"""Its subproblem is still convex on $C$ for steps up to
{-1 / results["statements"]["f3_curvature"]:.1f}, far above any step that is used.""")

# %% [markdown]
# ## Verdicts

# %%
results.verdicts()

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs no step size. On a market it searches for the price directly, so each
# of its subproblems is larger than a prox step; the CPU column allows for that.

# %%
results.figure("against_default")
results.table("against_default")
