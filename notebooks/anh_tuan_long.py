# %% [markdown]
# # Anh, Tuan and Long: an interior approximal method
#
# P. N. Anh, P. M. Tuan and L. B. Long, *An interior approximal method for solving pseudomonotone
# equilibrium problems*, J. Inequal. Appl. 2013:156, doi:10.1186/1029-242X-2013-156.
#
# **In short.** Our copy lost every displayed formula, and with them both examples' data. We infer
# the algorithm from the prose and proofs, and run it on **stand-in data**, which can neither
# confirm nor refute a printed number. The theorems hold along our runs. One check needs no data,
# and Table 1 does not pass it.
#
# We call an input *printed* if it is legible in the copy, *inferred* if we deduced it from the
# text or fitted it to a table, and *assumed* if it comes from general knowledge.

# %% tags=["parameters"]
# The workflow fills these from config.yaml. None means whatever the raw results hold.
seed = None
start = None
method = None
iple = None
example_1 = None
example_2 = None
limits = None
checks = None
comparison = None

# %%
import kyfan as kf
from kyfan.problems.papers import anh_tuan_long as stand_ins
from kyfan.replication.present.notebook import Results, say

results = Results("anh_tuan_long", globals())

# %% [markdown]
# ## The algorithm
#
# We seek $x \in C$ with $f(x, y) \ge 0$ for all $y \in C$, where $f$ is pseudomonotone and $C$ is
# the polyhedron $Ax \le b$, with $A$ of rank $n$. With the slacks $l(x) = b - Ax$ and
# $t_i = l_i(y)/l_i(x)$, the distance is
#
# $$
# D(y, x) = \tfrac12\|l(y) - l(x)\|^2 + \mu \sum_i l_i(x)^2\,(t_i \log t_i - t_i + 1).
# $$
#
# Algorithm 2.1 (inferred) begins like [Anh and Kim's](anh_kim.ipynb), and ends differently.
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
# **3.** Project the *start* $x^0$ on $C \cap C_k \cap H_k$, where
#
# $$
# C_k = \lbrace x : f(z^k, x) \le 0 \rbrace, \qquad
# H_k = \lbrace x : \langle x - x^k,\, x^0 - x^k\rangle \le 0 \rbrace .
# $$
#
# It needs $\sigma$ below $\beta / (2\|\bar A^{-1}\|^2)$, where $\bar A$ is a nonsingular block of
# $n$ rows of $A$.
#
# ## The stand-ins
#
# For Example 4.1 we assume the usual five-firm example of the paper's reference [17]:
# $f(x, y) = \langle Px + Qy + q,\, y - x\rangle$ with $-5 \le x_i \le 5$ and $\sum_i x_i \ge -1$.
# For Example 4.2 we add $\langle d, \arctan(x - y)\rangle$ with a random $d$, and add $3.25\,I$ to
# $P$ and $Q$ so that $f(x, \cdot)$ stays convex. All these data are in one file,
# `src/kyfan/problems/papers/anh_tuan_long.py`, where a reader who has the paper can put the real
# ones.

# %%
problem = stand_ins.example_1()
algorithm = kf.methods.InteriorApproximal(beta=5, sigma=1.2, gamma=0.5, mu=0.2)
result = kf.solve(problem, algorithm, x0=[1, 3, 1, 1, 1], stop=kf.stopping.AuxiliaryStep(1e-4))
print(result.status, result.nit, result.x.round(4))

# %% [markdown]
# ## Table 1

# %%
results.table("table_1")
results.table("printed_solution")

# %% [markdown]
# The printed end point is far from the stand-in's solution, so the paper's data differ from ours.
#
# ## A check that needs no data
#
# The point of $H_k$ nearest to $x^0$ is $x^k$, and $x^{k+1}$ lies in $H_k$. So $\|x^k - x^0\|$ can
# never fall, whatever $f$ and $C$ are.

# %%
results.figure("distance_from_start")

# %%
printed = results["first_example"]["printed_from_start"]
say(f"""In Table 1 it falls from {printed[1]:.4f} at k = 10 to {printed[-1]:.4f} at k = 361, far
more than rounding allows. The table seems to come from a different update, perhaps one that
projects the current iterate.""")

# %% [markdown]
# ## Table 2
#
# The paper compares with IPLE, whose form we assume. It takes a prox step in a
# logarithmic-quadratic distance, searches along it, and makes a relaxed projection step.

# %%
results.table("table_2")
results.figure("convergence")

# %% [markdown]
# On the stand-ins Algorithm 2.1 needs fewer iterations than IPLE at the tighter tolerance. Each of
# its iterations costs more, because projecting on the curved set $C_k$ takes a search over many
# prox steps.
#
# ## The theorems
#
# Lemma 3.2 says that $C_k$ and $H_k$ keep every solution. Theorem 3.3 says that the limit is the
# solution nearest to $x^0$, and Theorem 3.5 that the iterates go to infinity if there is none. We
# test all three on random problems, and draw one case of each theorem. This is numerical evidence,
# not proof.

# %%
results.table("relations")
results.figure("limits")

# %%
errors = [run["error"] for run in results["theorems"]["limits"]]
other = results["limit_runs"]["runs"]["InteriorCuttingPlane"]
say(f"""On {len(errors)} random problems with a polyhedron of solutions, the runs end within
{max(errors):.2g} of the nearest one; convergence to an edge or vertex is slow. In the drawn case
Anh and Kim's method, which projects the current iterate, ends {other["error"]:.1f} from it.""")

# %% [markdown]
# ## Departures from the text
#
# - **Inferred:** the whole of Algorithm 2.1, and its distance $D$.
# - **Assumed:** both examples' data, and the form of IPLE with $\nu = 7$.
# - Example 4.1's parameters are lost, so we use those printed for Example 4.2.
# - A zero slack's term in $D$ takes its limit, 0, as for Anh and Kim.
#
# ## Verdicts

# %%
results.verdicts()

# %% [markdown]
# ## Beside the default solver
#
# `kf.solve(problem)` needs no parameters. The stand-in's operator is affine, so Newton's method
# is all but exact on it.

# %%
results.figure("against_default")
results.table("against_default")
