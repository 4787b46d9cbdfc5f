# %% [markdown]
# # Do the five papers' methods hold up against today's?
#
# The five papers that this project replicates each propose a method for equilibrium problems, and
# none compares it with the others. This study runs them all on every problem in `kf.problems`.
# Beside them run eight *baselines*, which are methods in common use today that adapt their own
# step. So do the older rivals that the papers name, kyfan's default solver, and any method that a
# researcher has added.

# %% [markdown]
# ## Parameters
# `None` takes the value in `config.yaml`, and a partial mapping is merged into it. Edit one and
# choose Run All. The whole study takes many minutes, so name a few methods and problems when you
# change anything.

# %% tags=["parameters"]
rules = None  # what every run is held to, e.g. {"budget": 2000}
methods = None  # e.g. ["NestedCuts", "Splitting", "Popov"]
problems = None  # e.g. ["harker", "sharpe_ratio", "kinked_cournot"]
plugins = None  # files with further methods or problems, e.g. ["examples/golden_ratio.py"]

# %%
import kyfan as kf
from kyfan.replication.present.notebook import Results, show_source
from kyfan.replication.study.claims.standing import win_rate

results = Results("study", globals())

# %% [markdown]
# ## The answer

# %%
results.findings()
results.figure("answer")

# %% [markdown]
# *Work* is the number of evaluations and subproblems that a method asks for, and a problem that it
# does not solve takes infinite work. Its *win rate* is how often it needs less work than a baseline
# on the same problem. We call it *ahead* above 60%, *behind* below 40%, and *level* in between. An
# *untuned* method has its step from one common rule, and a *tuned* one has the best step of a small
# grid for each problem. Each statement above has a test, and is shown only if this run passes it.

# %%
results.table("standing")

# %% [markdown]
# ### How far to trust it
#
# - Tuning uses hindsight, and the search is not charged. It also does more for a method with a
#   fixed step than for a baseline, where it sets only the first step.
# - Work counts every subproblem as 1, though a projection on hundreds of cuts costs far more than
#   one on a box. The profiles in CPU time below allow for that.
# - The problems are small, and each is run from one start. Most classes have eight or nine, so one
#   problem can move a win rate by ten points or more.
# - Every kink is in a cost of one variable, which makes a prox step cheap. That favours the methods
#   with prox steps over Muu–Quy, which here takes plain subgradient steps.
# - No paper claims these accuracies within this budget, so nothing here is a verdict on a paper.

# %% [markdown]
# ## The problems
#
# An *equilibrium problem* asks for $x$ in a closed convex set $C$ with $f(x, y) \ge 0$ for all
# $y \in C$. The *bifunction* $f$ has $f(x, x) = 0$ and is convex in $y$. In a game it is what the
# players lose in all when each moves alone from $x$ to $y$, so a solution is a Nash equilibrium.
# If $f(x, y) = \langle F(x), y - x\rangle$ for an *operator* $F$, the problem is a *variational
# inequality*. A problem is *smooth* if $f(x, \cdot)$ is differentiable, and it then has the same
# solutions as the operator $F(x) = \nabla_y f(x, y)|_{y = x}$.
#
# Convergence theorems assume a class of $f$. Each problem is put in the first of these that holds,
# for all $x$ and $y$ in $C$.
#
# - *Strongly monotone:* $f(x, y) + f(y, x) \le -\mu\Vert x - y\Vert^2$ for a modulus $\mu \gt 0$.
# - *Monotone:* the same with $\mu = 0$.
# - *Pseudomonotone:* $f(x, y) \ge 0$ implies $f(y, x) \le 0$.
# - *Non-monotone:* not even that.
#
# A *nonsmooth* problem is counted in its class, and again among the nonsmooth ones.
#
# The class is that of $f$ as posed, on all of $C$. It can overstate the difficulty: a run may never
# meet the points that break monotonicity, and a non-monotone $f$ can have a monotone operator.
#
# The problems are the papers' examples, published test problems, and seeded families that are built
# around a known solution. We fixed the families before running the competing methods on them. In
# the table, an *exact test* finds the least eigenvalue of a quadratic $f$, and a *counterexample*
# is evaluated on every run. A language model wrote each *argument*; no program or person has
# verified it, though the tests try to contradict it by sampling.

# %%
results.table("problem_classes")

# %% [markdown]
# ## The methods
#
# Most are built from the projection $P_C$ and the *prox step*
#
# $$
# p(u, c) = \mathrm{argmin}_{y \in C} \; \lambda f(u, y) + \tfrac12\Vert y - c\Vert^2 ,
# $$
#
# which for an operator is $P_C(c - \lambda F(u))$. A *cut* is a half-space that holds the solutions
# but not the iterate, found by a line search. [docs/methods.md](../../docs/methods.md) gives the
# sources and each method's assumptions.
#
# | The papers' methods | One update |
# |---|---|
# | `NestedCuts` (Dinh–Kim, Algorithm 2) | project the iterate on $C$ and every cut so far |
# | `HybridProjection` (Dinh–Kim, Algorithm 4) | project the start on a set that each cut shrinks |
# | `GeneralizedProjection` (Muu–Quy) | a projected subgradient step whose length vanishes |
# | `Splitting` (3-CSA, three-component splitting) | a vanishing prox step for each summand of $f$ |
# | `InteriorCuttingPlane` (Anh–Kim) | a prox step that stays inside a polyhedron, then one cut |
# | `InteriorApproximal` (Anh–Tuan–Long) | the same kind of step, then project the start |
#
# | Today's baselines, which adapt $\lambda$ | One update |
# |---|---|
# | `SelfAdaptiveExtragradient` | $y = p(x, x)$, then $p(y, x)$ |
# | `SubgradientExtragradient` | the same, with the second step over a half-space |
# | `InertialExtragradient` | the same, from a point extrapolated along the last move |
# | `Popov` | $x^+ = p(y, x)$, then $y^+ = p(y, x^+)$ |
# | `Tseng` | $y = P_C(x - \lambda F(x))$, then $y - \lambda(F(y) - F(x))$ |
# | `ProjectionContraction` | the same direction, with a longer computed step |
# | `AdaptiveGoldenRatio` | a projected step from a running mean of the iterates |
# | `ForwardReflected` | a projected step along $2F(x) - F(x^-)$, for the last iterate $x^-$ |
#
# The papers' rivals are the extragradient method with a fixed step (`Extragradient`), with an extra
# prox step (`GeneralExtragradient`), with a line search (`ArmijoExtragradient`) and with interior
# steps (`InteriorExtragradient`); normalised subgradient steps (`Subgradient`); averaged prox steps
# (`Ergodic`); and the forerunners of Dinh and Kim's two methods (`DoubleProjection` and
# `ShrinkingProjection`). The `default` is Newton's method where it applies. It uses derivatives
# and structure that the others do not, so it is not counted among the baselines.
#
# ## The rules
#
# One judge scores every method, by the *residual* $\Vert x - p(x, x)\Vert_\infty$ with
# $\lambda = 1$, which is 0 exactly at a solution. *Work* is the number of evaluations, Jacobians
# and subproblems that a method asks for. The residual is measured whenever the work has grown by
# 2%, so a count may be that much too high.
#
# One rule sets every step, from a factor $s$ and an estimate $L$ of the operator's Lipschitz
# constant at the start, which is not charged. A constant step is $s/(2L)$, a prox step before a
# line search has $\lambda = s/L$, an adaptive step starts at $s/L$, and a vanishing step is
# $\min(1.8, s/k^{0.6})/L$ at update $k$. The cap keeps a large $s$ stable, and makes the step
# constant for the first $(s/1.8)^{5/3}$ updates; the theorems allow that, since they constrain only
# the tail. We chose the cap with the results in view, in the papers' favour: with a cap of $1/L$,
# Muu and Quy's method fell short of the finer residual on its own market. The *untuned* run has
# $s = 1$. Other parameters keep their defaults.

# %%
results.settings["rules"]

# %% [markdown]
# A run *solves* a problem if its residual reaches `tol` within `budget` units of work and
# `time_limit` seconds. Some tables also report the looser `coarse_tol`. Every method with a step
# gets the same factors $s$, the `scales`, and its *tuned* run is the one that needs the least work.
# The untuned run has the whole budget. The others have the fraction `screening` of it, and the one
# with the least residual by then has all of it. So a step that starts badly and ends well can be
# missed.
#
# A method is *not applicable* where it can see that its theory does not hold, as for an interior
# method on a ball. It cannot see whether a problem is monotone, so some failures are on problems
# that its theorem does not cover. The methods for operators get a smooth problem as its operator.
#
# ### One run, and the score
#
# This is Dinh and Kim's Algorithm 2, untuned, on a market with kinked costs. Change either name to
# try another pair. The study runs the same method, but stops it on the residual alone.

# %%
entry = kf.problems.get("kinked_cournot")
form, method = kf.methods.configured("NestedCuts", entry.problem, entry.starts[0], scale=1.0)
result = kf.solve(form, method, x0=entry.starts[0], tol=1e-3)
print(result.x.round(1), entry.solutions[0].round(1), sep="\n")

# %% [markdown]
# The first line is its answer, and the second the known solution. The win rate is computed so:

# %%
show_source(win_rate)

# %% [markdown]
# ### Is the grid fair to the papers?
#
# A method should do itself justice on its own paper's example, so there it has the whole budget at
# every step. The last column shows how near it came where it did not reach a residual.

# %%
results.table("own_examples")

# %% [markdown]
# ## Who solves what

# %%
results.table("summary")
results.table("best_outcomes")
results.table("baseline_outcomes")

# %% [markdown]
# Methods that keep cuts amplify rounding, so their counts change from one machine to another. The
# longer tables are files:
#
# - [every method's win rates](../../tables/study/win_rates.csv), a plugin's included;
# - [the papers' methods untuned](../../tables/study/outcomes.csv), and
#   [how every method's untuned runs ended](../../tables/study/endings.csv);
# - [every untuned run](../../tables/study/all_runs.csv) with its CPU time, and
#   [the reason for each refusal or failure](../../tables/study/reasons.csv);
# - [the work to each residual](../../tables/study/all_work.csv), with the best factors.
#
# ## Performance profiles
#
# In a Dolan–Moré profile, a curve's left end is how often the method is the cheapest, and its
# right end is how often it succeeds at all.

# %%
results.figure("work_profiles")

# %% [markdown]
# Work counts every subproblem as 1, though a projection on hundreds of cuts or an interior prox
# step costs far more than a projection on a box. CPU time allows for that, but depends on our
# implementation.

# %%
results.figure("time_profiles")

# %% [markdown]
# ## Work against accuracy
#
# On these logarithmic axes a linearly convergent method bends down ever more steeply, and one whose
# error falls like a power of $k$ follows a straight line.

# %%
results.figure("work_against_accuracy")
