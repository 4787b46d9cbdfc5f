# %% [markdown]
# # Muu and Quy: one projection an iteration
#
# L. D. Muu and N. V. Quy, *On equilibrium problems involving strongly pseudomonotone bifunctions*,
# a preprint. It was revised for print as *On existence and solution methods for strongly
# pseudomonotone equilibrium problems*, Vietnam Journal of Mathematics 43 (2015) 229–238,
# [doi:10.1007/s10013-014-0115-x](https://doi.org/10.1007/s10013-014-0115-x). Everything here
# concerns the preprint.
#
# The paper proves that a class of equilibrium problems has exactly one solution, gives a projection
# method that needs no Lipschitz constant, and runs it on an electricity market. A machine
# transcribed our copy, so a mismatch may be its fault and not the authors'.

# %% [markdown]
# ## Parameters
#
# `None` takes the value in `config.yaml`, and a partial mapping is merged into it. Edit one and
# choose Run All.

# %% tags=["parameters"]
seed = None  # for the random samples and problems
market = None  # the price's intercept, and Dinh and Kim's data, e.g. {"intercept": 378.4}
runs = None  # Table 3: start, step and length, e.g. {"epsilon": 100, "iterations": 5000}
steps = None  # other steps, scale/(k + offset), e.g. [{"scale": 10, "offset": 0}]
checks = None  # how many samples, random problems and steps test the theorem
comparison = None  # the closing run beside the default solver, e.g. {"tol": 0.01}

# %%
import numpy as np

import kyfan as kf
from kyfan.problems.papers import muu_quy as example
from kyfan.replication.present.notebook import Results, show_source

results = Results("muu_quy", globals())

# %% [markdown]
# ## What we found

# %%
results.findings()

# %% [markdown]
# ## The problem and the algorithm
#
# Given a closed convex set $C$ and a *bifunction* $f$ with $f(x, x) = 0$ that is convex in its
# second argument, we seek $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$. For an operator $F$,
# $f(x, y) = \langle F(x),\, y - x\rangle$ gives a variational inequality.
#
# - $f$ is *monotone* if $f(x, y) + f(y, x) \le 0$, and *strongly monotone* with modulus
#   $\beta \gt 0$ if that sum is at most $-\beta\Vert x - y\Vert^2$.
# - It is *pseudomonotone* if $f(x, y) \ge 0$ implies $f(y, x) \le 0$, and *strongly
#   pseudomonotone* if it implies $f(y, x) \le -\beta\Vert x - y\Vert^2$.
# - $\partial_2 f(x, x)$ is the subdifferential of $f(x, \cdot)$ at $x$, $\nabla_2 f(x, x)$ its
#   gradient, and $P_C$ the projection on $C$.
# - The *gap* of $x$ is $\max_{y \in C} -f(x, y)$. An *ε-solution* has a gap of at most ε.
#
# The steps $\sigma_k$ must have an infinite sum and a finite sum of squares. The method chooses any
# direction $g^k$ that satisfies the paper's (3.2),
#
# $$
# f(x^k, y) + \langle g^k,\, x^k - y\rangle \ge -\sigma_k \quad \text{for all } y \in C.
# $$
#
# It stops if $g^k = 0$ and $\sigma_k \le \varepsilon$, and otherwise moves to
#
# $$
# x^{k+1} = P_C(x^k - \sigma_k g^k).
# $$
#
# Every element of $\partial_2 f(x^k, x^k)$ is a valid direction. So is 0, exactly when the gap of
# $x^k$ is at most $\sigma_k$. Here is the library's code. Its direction is a subgradient, unless
# you pass your own or ask for 0 with `prefer_zero`.

# %%
show_source(kf.methods.GeneralizedProjection.iterate, kf.methods.GeneralizedProjection._direction)

# %% [markdown]
# ## The market
#
# Three companies own six generating units. Unit $j$ produces $x_j$ between its limits, the price is
# $387 - 2\sum_j x_j$, and each company chooses its outputs for the most profit. The cost $h(x)$ is
# the sum over the units of
#
# $$
# \max\left\lbrace \frac{\alpha^0}{2}x_j^2 + \beta^0 x_j + \gamma^0,\; \alpha^1 x_j +
# \frac{\beta^1}{\beta^1 + 1}(\gamma^1)^{-1/\beta^1} x_j^{1 + 1/\beta^1}\right\rbrace.
# $$
#
# Such a cost can have a kink. With the data below it has none, since the two pieces differ only in
# their $x_j^2$ terms. This is the market of [Dinh and Kim](dinh_kim.ipynb), with rounded costs.

# %%
results.table("table_1")
results.table("table_2")

# %% [markdown]
# Let $B_{ij} = 2$ if units $i$ and $j$ have one owner, $A_{ij} = 2$ if they do not, and every entry
# of $a$ be $-387$. The paper's problem (EP) has the bifunction
#
# $$
# f(x, y) = \langle (A + \tfrac32 B)x + \tfrac12 By + a,\, y - x\rangle + h(y) - h(x).
# $$

# %%
results.proofs("nash")

# %% [markdown]
# ## Table 3
#
# Here is the paper's run. It starts from 0, with the tolerance $\varepsilon = 10^3$, and ties its
# step to that tolerance by $\sigma_k = \varepsilon/k$. We end it when the iterate stops moving.

# %%
given = results.settings["runs"]
run = kf.solve(
    example.problem(intercept=results.settings["market"]["intercept"]),
    kf.methods.GeneralizedProjection(step=lambda k: given["epsilon"] / k),
    x0=given["start"],
    stop=kf.stopping.StepLength(1e-9),
    max_iter=given["iterations"],
    track_residual=False,
)
print(run.x.round(3))

# %% [markdown]
# To run the method on something else, replace the problem by `kf.Problem(f, kf.Box(lower, upper))`.
# For an operator, `f` is `kf.Operator(F)`. For any other function of `x` and `y` it is
# `kf.Bifunction`, as in `kf.Bifunction(lambda x, y: (x + y - 1) @ (y - x))`. That takes its
# subgradients from finite differences, unless you pass `subgradient(x, y)` as well.
#
# The paper prints one point and no iteration count, so we compare that point with every iterate.
# We use the paper's own data first. We also try Dinh and Kim's price, whose intercept is 378.4,
# alone and together with their unrounded costs.
#
# The row "ours, paper's stop" ends by the paper's own rule, $g^k = 0$. It takes that direction as
# soon as it is valid, which is when the gap is at most $\sigma_k$.

# %%
results.table("table_3")
gap = results["market_runs"]["readings"]["as printed"]["printed_gap"]
print(f"With the paper's data, the gap of the printed point is {gap:.1f}.")

# %% [markdown] tags=["conclusion"] name="table_3" findings=["Table 3"]
# With the paper's own data, no iterate comes near the printed digits. With Dinh and Kim's data the
# path passes much closer, so the printed point may be an early stop of such a run. The paper
# promises only an ε-solution with ε = 1000. The printed point is one, since its gap is below that.

# %% [markdown]
# The paper claims no more accuracy than that, so the next table is an observation and no verdict.
# Distances are from the exact equilibrium. With
# $p = \mathrm{argmin}_{y \in C}\, f(x, y) + \frac12\Vert y - x\Vert^2$, the *residual* is
# $\Vert x - p\Vert_\infty$ and the *regularised gap* is $-f(x, p) - \frac12\Vert p - x\Vert^2$.
# Both are 0 only at a solution.

# %%
results.table("printed_solution")

# %% [markdown]
# ## The step and the stop
#
# The runs in this section are our own. A gradient step on this market is stable only below
# $2/\lambda_6$, where $\lambda_1 \le \dots \le \lambda_6$ are the eigenvalues of the derivative of
# $x \mapsto \nabla_2 f(x, x)$. The error of a step $s/k$ then falls like $k^{-\lambda_1 s}$.

# %%
print(f"Each run starts from {given['start']} and makes at most {given['iterations']:,} updates.")
print(f"The target distance is {given['target']:g}.")
results.figure("convergence")
results.table("step_choices")
least, *_, greatest = results["statements"]["eigenvalues"]["the operator's derivative"]
stable = given["epsilon"] * greatest / 2
print(f"λ₁ = {least:.3f}, λ₆ = {greatest:.1f}; stable from k = {stable:,.0f}")

# %% [markdown] tags=["conclusion"] name="steps"
# The printed step looks huge, but it works. The iterates bounce between the bounds until it is
# stable, and then converge quickly. A small $s$ is stable sooner and far slower. So the printed
# $10^3$ is no misprint for $10^{-3}$.

# %% [markdown]
# The run with the paper's stop, in Table 3, is
# `GeneralizedProjection(step, prefer_zero=True)` with `stop=kf.stopping.ZeroDirection(1e3)`.

# %%
ended = results["market_runs"]["terminated"]
print(f"It ends at k = {ended['nit']:,} ({ended['status']}), with the gap {ended['gap']:.4f}.")

# %% [markdown]
# ## Is the bifunction strongly pseudomonotone
#
# Write $d = y - x$. Section 4 argues that $f$ is not good enough for the theorem, and passes to
# $f_1(x, y) = f(x, y) - \frac12\langle Bd,\, d\rangle$. On the way it makes three statements.
#
# 1. $f(x, y) + f(y, x) = -\langle Ad,\, d\rangle$.
# 2. So $f$ may not be monotone, since $A$ is not positive semidefinite.
# 3. $f_1(x, y) + f_1(y, x) = -\langle (A + B)d,\, d\rangle$.
#
# For the printed $f$ the two matrices are $A + B$ and $A + 2B$ instead. So that $f$ is monotone,
# which is better than the paper says, and all three statements fail.

# %%
results.proofs("f.printed", "f1.printed", "monotone")

# %% [markdown]
# All three hold if $f$ has $(A + B)x + By$ in place of $(A + \frac32 B)x + \frac12 By$. That $f$ is
# not monotone, just as the paper says, and it has the same solutions. The printed formula is the
# $f_1$ of this one, so the paper seems to have made its change one formula too early.

# %%
results.proofs("f.meant", "f1.meant", "nonmonotone", "A")

# %% [markdown]
# Lemma 4.1 says that $f$ and $f_1$ have the same solutions. The paper calls $f_1$ strongly
# pseudomonotone, which would follow if $A + B$ were positive definite.

# %%
results.proofs("4.1", "swap", "operator")
results.table("eigenvalues")

# %% [markdown] tags=["conclusion"] name="f1" findings=["The strong pseudomonotonicity of f₁"]
# So $f_1$ is not strongly pseudomonotone. The run is sound all the same.
# Gradient steps see only $x \mapsto \nabla_2 f(x, x)$, which the costs make strongly monotone.
# **The repair is to apply Theorem 3.1 to $\langle \nabla_2 f(x, x),\, y - x\rangle$.**

# %% [markdown]
# ## Existence
#
# Each step of a proof below is an identity that SymPy expands. The *slack* of $u \le v$ is $v - u$.
# When the conclusion's slack is a sum of squares and of the hypotheses' slacks, with non-negative
# multipliers, the step holds in every inner-product space.
#
# Section 2's example multiplies a strongly monotone $g$ by $R - \Vert x\Vert$, on a ball of radius
# $r \lt R$.

# %%
results.proofs("ball")

# %% [markdown]
# Proposition 2.1 says that a strongly pseudomonotone problem has exactly one solution. Its proof
# bounds the points that could be solutions, and then applies a compactness theorem, which we cannot
# check by machine. A language model read this argument; no program or person has verified it. We
# check only the uniqueness and the bound.
#
# Theorem 3.1, below, also ends with an unverified argument, yet it has a verdict. Its main work is
# in inequalities that we check, and they give an error bound that a run could break. Here the
# unverified part is the main point, and no run could show that a solution always exists.

# %%
results.proofs("unique", "coercive")

# %% [markdown]
# Corollary 2.1 says the same of an "upper semicontinuous" operator. The next example shows why we
# read that as for set-valued maps, and not as for real functions.

# %%
results.proofs("jump")

# %% [markdown]
# ## The convergence theorem
#
# Theorem 3.1 says that the iterates converge to the solution $x^\ast$, unless the method stops at
# an ε-solution. Its hypotheses are these.
#
# - (A1): $f$ is convex in $y$ and upper semicontinuous in $x$.
# - (A2): $f$ is strongly pseudomonotone, with modulus $\beta$.
# - $\sum \sigma_k = \infty$ and $\sum \sigma_k^2 \lt \infty$.
# - The directions are bounded: $\Vert g^k\Vert \le c$ for some $c$.
#
# Write $e_k = \Vert x^k - x^\ast\Vert^2$. The proof first bounds one update, in (3.3):
#
# $$
# e_{k+1} \le (1 - 2\beta\sigma_k)\, e_k + 2\sigma_k^2 + \sigma_k^2\Vert g^k\Vert^2.
# $$

# %%
results.proofs("3.3")

# %% [markdown]
# The bound on the directions turns that into (3.8):
#
# $$
# e_{k+1} \le (1 - 2\beta\sigma_k)\, e_k + c_0\sigma_k^2.
# $$
#
# The paper prints $c_0 = 2 + c$. Here is an example that breaks this, and the proof for $2 + c^2$.

# %%
results.proofs("3.8 printed", "3.8")

# %% [markdown]
# Adding up (3.8) gives (3.9), which is printed as
#
# $$
# e_{k+1} + 2\beta\sum_{j=2}^k \sigma_j e_j \le e_1 + c_0\sum_{j=2}^k \sigma_j^2.
# $$
#
# An example breaks this too, and it holds with both sums from $j = 1$. The right side is bounded
# and the $\sigma_j$ have an infinite sum, from which the paper concludes that $e_k$ tends to 0.

# %%
results.proofs("sums_from_2", "sums_from_1")

# %% [markdown] tags=["conclusion"] name="theorem" findings=["Theorem 3.1"]
# The theorem stands as far as we can check, since neither misprint affects that passage to the
# limit. A language model read this argument; no program or person has verified it.

# %% [markdown]
# Remark 3.1(i) adds that the directions are bounded whenever $f$ is continuous, and Remark 3.1(ii)
# offers other directions on the boundary of $C$.

# %%
results.proofs("cubic", "damped", "normal")
results.figure("counterexamples")

# %% [markdown] tags=["conclusion"] name="remark" findings=["Remark 3.1(i)"]
# So Remark 3.1(i) is false as stated. **The repair is to divide the step by
# $\max\lbrace 1, \Vert g^k\Vert\rbrace$.** The theorem assumes bounded directions, so it stands.

# %% [markdown]
# To divide the step in the library, pass a `direction` that is divided by the same number. Here it
# is on the cubic above, whose solution is 0.


# %%
def shortened(x, sigma):
    g = x**3 + x
    return g / max(1, np.linalg.norm(g))


cubic = kf.Problem(kf.Operator(lambda x: x**3 + x), kf.Box(-np.inf, np.inf, 1))
repaired = kf.solve(cubic, kf.methods.GeneralizedProjection(direction=shortened), x0=[2], tol=1e-3)
print(repaired.status, repaired.x.round(2))

# %% [markdown]
# We also run the method on Section 2's example with known solutions, and try the proved statements
# on the library's own bifunctions and runs. The random problems are strongly monotone, with kinks.

# %%
errors, bounds = results["theorems"]["limits"].T
print(f"{(errors <= bounds).sum()} of {errors.size} runs end within the bound that (3.8) implies.")
results.table("relations")

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs no step size. On a market it searches for the price directly, so its
# subproblem is larger than a projection. So compare the measured CPU times as well as the counts.

# %%
results.figure("against_default")
results.table("against_default")

# %% [markdown]
# ## Verdicts

# %%
results.verdicts()
