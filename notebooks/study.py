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
from collections import Counter

import kyfan as kf
from kyfan.replication.present.notebook import Results, show_source
from kyfan.replication.present.plots import label
from kyfan.replication.study.claims.standing import win_rate
from kyfan.replication.study.rows import Study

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
# The three zero-sum games are `matrix_game`, `l1_game` and `weighted_matrix_game`. The two markets
# are `dinh_kim_market` and `muu_quy_market`. [Who solves what](#Who-solves-what) gives the work on
# each problem, and the older methods' results.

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
# | The papers' older rivals | What it is |
# |---|---|
# | `Extragradient` | the plain method: $y = p(x, x)$, then $p(y, x)$, with a fixed $\lambda$ |
# | `GeneralExtragradient` | the same, with an extra prox step |
# | `ArmijoExtragradient` | the same, with a line search |
# | `InteriorExtragradient` (IPLE, in Anh–Tuan–Long) | the same, with steps inside a polyhedron |
# | `Subgradient` | Muu–Quy's step, shortened where the subgradient is long |
# | `Ergodic` | a running mean of prox steps |
# | `DoubleProjection` (Ye–He, Algorithm 1 in Dinh–Kim) | the forerunner of their Algorithm 2 |
# | `ShrinkingProjection` (Algorithm 3 in Dinh–Kim) | the forerunner of their Algorithm 4 |
#
# The *golden ratio* method in the tables is an example of a *plugin*, a method that a researcher
# adds ([its file](../../examples/golden_ratio.py)). Unlike `AdaptiveGoldenRatio`, it has a fixed
# step.
#
# kyfan's *default solver* chooses a method for the problem. It solves a market with linear demand
# directly, by sorting the units by cost, and takes Newton's method for another smooth problem on a
# polyhedron. For the rest, the nonsmooth problems among them, it takes an adaptive extragradient
# method with Anderson acceleration. It uses derivatives and structure that the others do not, so it
# is not counted among the baselines.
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

# %% [markdown] tags=["conclusion"] name="own_examples"
# Every method solves its own example when tuned, except 3-CSA, which reaches only the looser
# residual on its market.
#
# The baselines are screened on these examples, as everywhere. That is not why they miss Dinh and
# Kim's and Muu and Quy's markets: a test gives them the whole budget at every step there, and still
# none solves either, though several reach the looser residual. Some older rivals solve both.

# %% [markdown]
# Which factors suit the two methods whose step vanishes? These lines count the problems that each
# factor $s$ solves with the least work.

# %%
study = Study(results.raw)
for name in sorted({"GeneralizedProjection", "Splitting"} & set(study.methods)):
    best = [study.run(name, problem, "fine") for problem in study.problems]
    tally = Counter(run["scale"] for run in best if run["fine"] is not None)
    print(f"{label(name)}:", ", ".join(f"s = {s:g} on {n}" for s, n in tally.most_common()))

# %% [markdown] tags=["conclusion"] name="long_steps"
# The largest factor is usually the best, and it keeps the step constant for thousands of updates.
# So these two methods mostly earn their tuned win rates with a step that has not begun to shrink.

# %% [markdown]
# ## Who solves what

# %%
results.table("summary")

# %% [markdown]
# A run has *stalled* when it cannot go on: its step has shrunk to rounding error, or its cuts leave
# no point of $C$.

# %%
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
# error falls like a power of $k$ follows a straight line. To see another problem, name it alone in
# `problems`.

# %%
results.figure("work_against_accuracy")

# %% [markdown] tags=["conclusion"] name="band"
# On `splitting_market` the band leaves out the subgradient extragradient method. The market's
# concave costs make one of its subproblems non-convex, so it fails at once.
