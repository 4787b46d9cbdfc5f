# %% [markdown]
# # Every method on every problem
#
# The five papers never compare their methods with each other. This study runs all of them, with
# their baselines, the default solver and any method that a researcher has added, on every problem
# in `kf.problems`.

# %% tags=["parameters"]
# The workflow fills these from config.yaml. None means whatever the raw results hold.
rules = None
methods = None
problems = None
plugins = None

# %%
from collections import Counter

from kyfan.replication.present.notebook import Results, say

results = Results("study", globals())

# %% [markdown]
# ## The rules
#
# One judge scores every iterate of every method, by the residual
#
# $$
# \|x - p\|_\infty, \qquad p = \operatorname{argmin}_{y \in C} \; f(x, y) + \tfrac12\|y - x\|^2 .
# $$
#
# *Work* is the number of evaluations, Jacobians and subproblems that a method asks for.

# %%
limits, runs = results.settings["rules"], results["runs"]
say(f"""There are {len({run["method"] for run in runs})} methods and
{len({run["problem"] for run in runs})} problems, each from one start. A run solves its problem if
the residual reaches {limits["tol"]:g} within {limits["budget"]:,} units of work and
{limits["time_limit"]:g} seconds.""")

# %% [markdown]
# Nothing is tuned by problem. One rule scales the papers' methods by an estimate $L$ of the
# operator's Lipschitz constant at the start: a constant step is $1/(2L)$, a vanishing one is
# $1/(L k^{0.6})$, and a prox weight is $L$. The two methods for variational inequalities get a
# smooth problem as its operator divided by $L$. The estimate is not charged.
#
# So read the results as what each method gives without care. Tuning can do far better: with its
# paper's $\rho$, `NestedCuts` [solves its own market](dinh_kim.ipynb), which it fails to do
# under this rule.
#
# A method is *not applicable* where it can see that its theory does not hold, as for an interior
# method on a ball. It cannot see whether a problem is monotone, so some failures below are on
# problems that its theorem does not cover.
#
# ## Who solves what

# %%
results.table("summary")
results.table("outcomes")
results.table("all_runs", shown=False)

# %%
solved = Counter(run["method"] for run in runs if run["status"] == "solved")
leaders = ", ".join(f"`{name}` ({count})" for name, count in solved.most_common(5))
say(f"The most problems are solved by {leaders}.")

# %% [markdown]
# [The table of all runs](../../tables/study/all_runs.csv) adds residuals, times and the reason for
# each refusal. Every table is also written as LaTeX, in `tables/study/`.
#
# ## Performance profiles
#
# In a Dolan–Moré profile, a curve's left end is how often the method is the cheapest, and its
# right end is how often it succeeds at all. The default solver uses derivatives and structure that
# the others do not, so the second panel leaves it out.

# %%
results.figure("work_profiles")

# %% [markdown]
# Work counts every subproblem as 1, though a Newton system or an interior prox step costs far more
# than a projection on a box. CPU time allows for that, but depends on our implementation.

# %%
results.figure("time_profiles")

# %% [markdown]
# ## Work against accuracy
#
# On these logarithmic axes a linearly convergent method bends down ever more steeply, and one whose
# error falls like a power of $k$ follows a straight line.

# %%
results.figure("work_against_accuracy")
