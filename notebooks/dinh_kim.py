# %% [markdown]
# # Dinh and Kim: projection algorithms without monotonicity
#
# B. V. Dinh and D. S. Kim, *Projection algorithms for solving nonmonotone equilibrium problems in
# Hilbert space*, J. Comput. Appl. Math. (2016),
# [doi:10.1016/j.cam.2016.01.054](https://doi.org/10.1016/j.cam.2016.01.054). We read a
# machine-read copy of the accepted manuscript, so "printed" means as printed in that copy.
#
# Most methods for equilibrium problems need the problem to be monotone. This paper gives two
# algorithms that do not, proves that they converge, and runs the first on an electricity market. We
# repeat those runs with kyfan, this project's Python package for equilibrium problems, and check
# the proofs.

# %% [markdown]
# ## Parameters
#
# `None` takes the value in `config.yaml`, and a partial mapping is merged into it. Edit one and
# choose Run All.

# %% tags=["parameters"]
seed = None  # for the random solver errors and samples
market = None  # the price's intercept and unit 4's cost, e.g. {"alpha4_corrected": 0.02}
runs = None  # Table 3's starts, parameters and stopping rule, e.g. {"rhos": [0.2, 0.9]}
grid = None  # the intercepts and costs that are tried against Table 3
etas = None  # the line-search factors that are tried, e.g. [0.5, 0.99]
ensemble = None  # the runs with solver error, e.g. {"members": 10, "noise": 1e-3}
hybrid = None  # Algorithms 2 and 4 on the market, e.g. {"tol": 1e-4}
nonmonotone = None  # the introduction's example, e.g. {"starts": [[1, 1]]}
checks = None  # how many random points, problems and steps test our code
comparison = None  # the tolerance and iteration limit beside the default solver

# %%
import kyfan as kf
from kyfan.methods._shared import nearer_to, separating_cut
from kyfan.problems.papers import dinh_kim as examples
from kyfan.replication.present.notebook import Results, show_source

results = Results("dinh_kim", globals())

# %% [markdown]
# ## What we found

# %%
results.findings()

# %% [markdown]
# ## The problem and the algorithm
#
# An *equilibrium problem* asks for $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$. Here $C$ is
# closed and convex, and $f$ is a *bifunction*: a function of two points with $f(x, x) = 0$. With
# $f(x, y) = \langle F(x), y - x\rangle$ this is a variational inequality. The paper defines $f$ on
# an open convex set $\Omega \supset C$ in a Hilbert space. It assumes (A1) that $f(x, \cdot)$ is
# convex, and (A2) that $f$ is continuous along weakly convergent sequences.
#
# | Term | Meaning |
# |---|---|
# | monotone | $f(x, y) + f(y, x) \le 0$ on $C$ |
# | pseudomonotone | $f(x, y) \ge 0$ implies $f(y, x) \le 0$, which is weaker |
# | Minty solution | a point $u \in C$ with $f(y, u) \le 0$ for all $y \in C$ |
# | $\partial_2 f(x, y)$ | the subgradients of $f(x, \cdot)$ at $y$ |
# | $P_C$ | the projection on $C$ |
# | prox step from $x$ | the move from $x$ to the point $y$ of step 1 below |
# | residual | the length (max norm) of the prox step with $\rho = 1$; it is 0 only at a solution |
# | regularised gap | minus the minimum value in that step; it too is 0 only at a solution |
#
# Most methods need $f$ to be pseudomonotone. This paper asks only that a Minty solution exists.
# Its Algorithm 2 has the parameters $\rho > 0$ and $0 < \eta < 1$. It starts with $C_0 = C$ and
# repeats three steps.
#
# **1.** Take a prox step:
#
# $$
# y^k = \mathrm{argmin}_{y \in C} \; f(x^k, y) + \frac{\rho}{2}\Vert y - x^k\Vert^2 .
# $$
#
# **2.** Search the line: find the least $m \ge 1$ for which $z^k = (1 - \eta^m)x^k + \eta^m y^k$
# and $w^k \in \partial_2 f(z^k, z^k)$ satisfy the paper's (3.1),
#
# $$
# \langle w^k,\, x^k - y^k\rangle \ge \frac{\rho}{2}\Vert y^k - x^k\Vert^2 .
# $$
#
# **3.** Add the half-space $H_k$, called a *cut*, and project:
#
# $$
# H_k = \lbrace x : \langle w^k,\, x - z^k\rangle \le 0 \rbrace, \qquad C_{k+1} = C_k \cap H_k,
# \qquad x^{k+1} = P_{C_{k+1}}(x^k).
# $$
#
# Keeping all the cuts is what replaces monotonicity. kyfan calls this method `NestedCuts`. Here is
# its source, and that of the line search.

# %%
show_source(kf.methods.NestedCuts.iterate, separating_cut)

# %% [markdown]
# ## The market
#
# Three companies own six generating units. Unit $j$ produces $x_j$ within its limits, which make
# up the box $C$, and all sell at the price $378.4 - 2\sum_j x_j$. A unit's cost is
# $c_j = \max\lbrace c_j^0, c_j^1\rbrace$, with
#
# $$
# c_j^0(x) = \frac{\alpha_j^0}{2}x^2 + \beta_j^0 x + \gamma_j^0, \qquad
# c_j^1(x) = \alpha_j^1 x + \frac{\beta_j^1}{\beta_j^1 + 1}\,
# (\gamma_j^1)^{-1/\beta_j^1}\, x^{1 + 1/\beta_j^1}.
# $$
#
# At a *Cournot equilibrium* no company gains by changing only its own outputs. With
# $c = \sum_j c_j$, it solves the problem with
#
# $$
# f(x, y) = \langle (A + B)x + By + a,\, y - x\rangle + c(y) - c(x),
# $$
#
# where $B_{ij} = 2$ if units $i$ and $j$ have one owner, $A_{ij} = 2$ if they do not, the other
# entries are 0, and every entry of $a$ is minus the price's intercept.

# %%
results.table("table_1")
results.table("table_2")

# %% [markdown]
# ## Table 3
#
# The paper runs Algorithm 2 from two starts with three values of $\rho$, and stops when
# $\Vert x^{k+1} - x^k\Vert \le 10^{-4}\max\lbrace 1, \Vert x^k\Vert\rbrace$. Its start 1 is the
# origin, and its start 2 is $(30, 20, 10, 15, 10, 10)$. Here is one row, from the first start with
# the last $\rho$. It uses a corrected cost for unit 4, which the next section explains.

# %%
data, used = results.settings["market"], results.settings["runs"]
problem = examples.problem(data["intercept"], data["alpha4_corrected"])
algorithm = kf.methods.NestedCuts(rho=used["rhos"][-1], eta=used["eta"])
stop = kf.stopping.StepLength(used["eps"], relative=True)
result = kf.solve(problem, algorithm, x0=used["starts"][0], stop=stop, max_iter=used["max_iter"])
print(f"{result.status} after {result.nit} iterations: x = {result.x.round(1)}")

# %% [markdown]
# To run the method on another problem, pass `kf.Problem(kf.Bifunction(f), kf.Box(lower, upper))`
# for any function `f(x, y)` that is convex in `y`. For a variational inequality, use
# `kf.Operator(F)` in place of the bifunction. The start need not be interior: it may lie on a face
# of $C$, and one outside $C$ is first projected on it. Without `stop`, the run goes on until the
# residual is small.
#
# With a small $\rho$ the algorithm amplifies rounding, and its iteration counts differ between
# machines. So the whole table comes from a short separate program in 128-bit arithmetic, which
# gives the same bits everywhere.

# %%
results.table("table_3")
results.figure("convergence")
results.table("table_3_times")

# %% [markdown] tags=["conclusion"] name="table_3"
# With the printed cost, unit 4 produces far too much. With the corrected cost we come close to
# every row, though never to its digits. A smaller $\rho$ stops sooner, as in the paper.
#
# Our CPU times need not keep the printed order: at $\rho = 0.5$ and $\rho = 0.9$ they are close,
# and may come out swapped. They are single short timings of another program. The verdict
# compares only $\rho = 0.1$ with $\rho = 0.9$, over all the runs with solver error.

# %% [markdown]
# ## Which data give Table 3
#
# The paper prints the intercept as 378.4 in the price, and as 387.4 where (5.2) defines $a$.

# %%
results.proofs("intercept", "game")

# %% [markdown]
# Table 2 prints $\alpha_4^0 = 0.0116$. We make all the runs for each pairing of an intercept with
# a value of $\alpha_4^0$.

# %%
results.table("data_grid")

# %% [markdown] tags=["conclusion"] name="data_grid"
# Only 378.4 with 0.0166 fits. We fitted that value to this table, so the fit alone is weak
# evidence. Two things support it from outside. MATPOWER's IEEE 30-bus case has 2 × 0.00834 =
# 0.01668 for this unit, which is close to 0.0166 but not equal. [Muu and Quy](muu_quy.ipynb) round
# the same entry to 0.02, where 0.0116 would give 0.01.
#
# One thing speaks against a simple typo. Every unit in Table 2 has $\gamma^1 = 1/\alpha^0$, and
# unit 4's 86.2069 is 1/0.0116. So the two printed entries agree, and a slip would have come before
# $\gamma_4^1$ was worked out. Table 3 cannot test that entry: with $\alpha_4^0 = 0.0166$ the piece
# $c_4^0$ is always the larger, and $\gamma_4^1$ plays no part.

# %% [markdown]
# The paper does not state $\eta$, so we fit that to the printed counts.

# %%
results.table("eta_sweep")

# %% [markdown] tags=["conclusion"] name="eta"
# The largest value fits best, and the next two nearly as well.

# %% [markdown]
# ## Solver error
#
# Units 5 and 6 have the same costs and the same starts, so exact prox steps would keep their
# outputs equal. In Table 3 they differ by up to 0.0009, with a median of 0.0001. That shows the
# error of the authors' solver, and a fair comparison gives our runs such an error too. So we repeat
# each run many times, adding a Gaussian error to every $y^k$ and moving the start very slightly.
#
# The paper gives no tolerances, so we chose two, with the results in view. Both are taken from the
# printed table, and both apply to the average over our runs, so wide scatter cannot pass.
#
# - Our end points must be as near to the printed one as the printed points are to each other.
# - Our iteration counts must surround the printed one, and miss it by at most half the least gap
#   between two printed counts from one start.

# %%
print(
    "{members} runs for each row, with errors of {noise:g}".format(**results.settings["ensemble"])
)
results.figure("ensembles")
results.table("ensembles")
results.table("ensemble_points")

# %% [markdown] tags=["conclusion"] name="ensembles"
# We match Table 3 approximately: all six end points and all six counts pass. At $\rho = 0.5$ a
# small bias remains, within the tolerance: all our runs end with $x_4$ above the printed value. The
# tolerance for end points is too wide to tell the rows apart, since one constant point would pass
# all six. So the end points support the corrected cost, and say little about the algorithm.
#
# The counts say more, although we fitted $\eta$ to them. That is one number against six counts, and
# each of the six lies within the range of ours. They also come in the printed order, rising with
# $\rho$ and lower from start 2.

# %% [markdown]
# ## How near are the printed points
#
# The paper claims no accuracy for its end points, so this is an observation and not a verdict.
# "Infeasibility" is the most by which a point breaks a limit. We compute the equilibrium exactly.

# %%
results.table("printed_solutions")

# %% [markdown] tags=["conclusion"] name="printed_solutions"
# The printed points stop short of the equilibrium. The rule stops on a short step, and steps are
# short in the direction that shifts output between one company's units, where profit is nearly
# flat. For the same reason no company could gain much by deviating.

# %% [markdown]
# ## What the paper says of the market
#
# It calls the model nonmonotone and nonsmooth, and its theorems need a Minty solution. We check
# these statements in exact arithmetic. Below, $e_j$ is the $j$-th unit vector.

# %%
results.proofs("sum", "nonmonotone", "minty", "smooth", "kink")

# %% [markdown]
# ## Algorithm 4
#
# The paper's second method, `HybridProjection` in kyfan, is meant to converge in norm where the
# first converges only weakly. The paper does not run it, so we choose its parameters. It finds the
# same cut $H_k$, sets $u^k = P_{C \cap H_k}(x^k)$, and projects the *start* on a set that shrinks
# from $B_0 = C$:
#
# $$
# B_{k+1} = \lbrace x \in B_k : \Vert x - u^k\Vert \le \Vert x - x^k\Vert \rbrace, \qquad
# x^{k+1} = P_{B_{k+1}}(x^0).
# $$

# %%
show_source(kf.methods.HybridProjection.iterate, nearer_to)

# %%
print("Both methods use ρ = {rho:g} and η = {eta:g}.".format(**results.settings["hybrid"]))
results.figure("algorithm_4")
results.table("algorithm_4")

# %% [markdown] tags=["conclusion"] name="algorithm_4"
# Algorithm 4 reaches the same equilibrium, more slowly and less smoothly.

# %% [markdown]
# ## The nonmonotone example
#
# The introduction takes $f(x, y) = \vert x_1 + x_2\vert\,(y_1 - x_1 + y_2^2 - x_2^2)$ on
# $C = [-1, 1]^2$. It says that the solutions are $(-1, 0)$ and every $(t, -t)$, and that only the
# first is a Minty solution.

# %%
results.proofs("example solutions", "example minty")
print("Both methods use ρ = {rho:g} and η = {eta:g}.".format(**results.settings["nonmonotone"]))
results.figure("nonmonotone")
results.table("nonmonotone")

# %% [markdown] tags=["conclusion"] name="nonmonotone"
# Each run ends at a solution, which need not be the Minty solution.

# %% [markdown]
# ## A slip in the definition of a subgradient
#
# Theorems 3.1 and 4.1 say that Algorithms 2 and 4 converge to a solution if (A1) and (A2) hold and
# a Minty solution exists. Their proofs need $w^k$ to be bounded. The paper defines
#
# $$
# \partial_2 f(z, x) = \lbrace w : f(z, y) \ge f(z, x) + \langle w,\, y - x\rangle
# \text{ for all } y \in C \rbrace .
# $$
#
# As only points of $C$ are tested, any outward normal of $C$ may be added to $w$. To see what that
# allows, take the space $\ell^2$ with coordinates $x_0, x_1, \dots$, the set
# $C = \lbrace x \ge 0\rbrace$ and $f(x, y) = y_0 - x_0$. The solutions are the points with
# $x_0 = 0$. Start at $2e_0$ with $\rho = 1$ and $\eta = 1/2$, and choose
# $w^k = e_0 - 2^{k+1}e_{k+1}$. The first $k$ steps stay in $k + 1$ coordinates, so kyfan can
# run them.

# %%
results.proofs("theorem 3.1", "theorem 4.1")
results.figure("counterexample")
results.table("counterexample")

# %% [markdown] tags=["conclusion"] name="theorems" findings=["Theorems 3.1 and 4.1"]
# This is a slip in a definition, and no fault of the algorithms. The example needs infinitely many
# dimensions, and subgradients that are chosen to defeat the method. With the ordinary gradient both
# algorithms head for a solution, and we know of no counterexample with ordinary subgradients.
#
# **The correction** is to write "for all $y \in \Omega$", which is the usual definition and the one
# that kyfan uses. In infinite dimensions the printed proofs also rely on Lemma 2.2, which comes
# next.

# %% [markdown]
# ## Lemma 2.2
#
# The bound on $w^k$ comes from this lemma, which the paper quotes from a source that we did not
# see. Let $x^k$ and $y^k$ tend weakly to $\bar x$ and $\bar y$ in $\Omega$. The lemma puts
# $\partial_2 f(x^k, y^k)$ within a fixed distance of $\partial_2 f(\bar x, \bar y)$ for all large
# $k$. The proofs use it only to conclude that these subgradients are bounded.

# %%
results.proofs("lemma 2.2")

# %% [markdown] tags=["conclusion"] name="lemma_2_2" findings=["Lemma 2.2"]
# The lemma is false as stated in infinite dimensions, where a sequence can approach the edge of
# $\Omega$ while its weak limit stays inside. **The repair** that we propose is to keep $y^k$ a
# fixed distance inside $\Omega$. For the theorems it is enough that $\Omega$ contains every point
# within that distance of $C$, as the whole space does. Then (A2) bounds $f$ near the iterates, and
# the first step below turns that into a bound on the subgradients. We claim only that bound. A
# language model read this argument; no program or person has verified it.

# %% [markdown]
# ## The steps of the proofs
#
# A computer algebra system (SymPy) checks each *step* of a proof. It writes the conclusion as a sum
# of the hypotheses and of squares, with weights of the right sign, so the step holds in every
# inner-product space. The *slack* of $a \le b$ is $b - a$. Click a statement to see its proof.
#
# SymPy cannot follow a passage to the limit. Each theorem's proof ends with one, and two lemmas
# rest on one. **Lemma 2.5** says that if $z^k \to \bar z$ in norm and
# $w^k \in \partial_2 f(z^k, z^k)$ tends weakly to $\bar w$, then
# $\bar w \in \partial_2 f(\bar z, \bar z)$. **Lemma 2.6** says that the prox points $y^k$ are
# bounded if the $x^k$ are. A language model read those arguments; no program or person has verified
# them.
#
# We call the two lemmas "not checkable" because we can check only the first inequality of Lemma
# 2.6. The theorems get a verdict because there is more to check: the counterexample above, the
# inequalities below, and our runs. That verdict does not vouch for their limits, or for these
# lemmas.
#
# Numbers in brackets are the paper's, and $x$, $y$, $z$, $w$ and $x_+$ stand for $x^k$, $y^k$,
# $z^k$, $w^k$ and $x^{k+1}$.
#
# ### Section 2

# %%
results.proofs("bounded", "2.1c", "2.6")

# %% [markdown]
# ### One iteration: Remark 3.1 and Lemma 3.1

# %%
results.proofs("3.10", "nonzero", "3.12", "search", "cuts", "3.3")

# %% [markdown]
# ### Theorem 3.1

# %%
results.proofs("3.5", "3.7", "3.14")

# %% [markdown]
# ### Theorem 4.1

# %%
results.proofs("4.6", "4.8", "4.9")

# %% [markdown]
# ## Tests of our code
#
# kyfan must agree with the 128-bit runs until rounding has had time to grow, and its runs
# must obey the inequalities above. We test those on the paper's two examples, and on random
# nonmonotone problems that are built to have a known Minty solution.

# %%
results.table("relations")

# %% [markdown]
# ## Departures from the text
#
# - We fit $\alpha_4^0$ and $\eta$ to Table 3, and take the price's intercept for (5.2).
# - We take subgradients over all of $\Omega$.
# - "Algorithm 1" in Lemma 3.1, Theorem 3.1 and Section 5 is Algorithm 2, and Theorem 4.1's
#   "Algorithm 2" is Algorithm 4.
# - In (3.7) we read $C_{k+1}$ for $C_k$. In the two middle lines before (4.8), we read
#   $\Vert x^{k+1} - x^g\Vert^2$ for the first term, where $x^g$ is the start.
# - In Algorithm 3, a known method for fixed points that kyfan has as `ShrinkingProjection`,
#   we read $u^k$ as $y^k$.
#
# ## Beside the default solver
#
# `kf.solve(problem)` needs neither $\rho$ nor $\eta$. On a market it searches for the price
# directly. That counts as one subproblem, though it is larger than a prox step.

# %%
results.figure("against_default")
results.table("against_default")

# %% [markdown]
# ## Verdicts

# %%
results.verdicts()
