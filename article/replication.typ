// The workflow typesets this file. No result is typed here: see style.typ.

#import "style.typ": *

#let title = "[Re] Methods for equilibrium problems: a replication of " + count(papers.len()) + " papers"
#show: layout.with(title)

#if results.warning != "" { block(fill: rgb("#fdf0c5"), inset: 8pt, strong(results.warning)) }

#text(fill: accent)[Replication / Numerical optimisation]
#block(par(justify: false, text(size: 19pt, weight: "bold", title)))
The kyfan project #h(1fr) version #results.citation.version, #results.citation.license licence
#line(length: 100%, stroke: 0.5pt)

*Abstract.* An equilibrium problem states markets, games and variational inequalities in one form.
We replicate #count(papers.len()) papers that propose methods for such problems and ship no code. We
implemented each method, reran its experiments, and checked the algebra of its proofs by program.
#conclusion(..papers.keys())[
  The methods themselves work on the papers' examples, as far as our copies state them. Two papers'
  experiments largely reproduce once a misprint is mended. In two, the printed iterates do not
  follow from the printed settings, and our copy of the last has lost its data. The main theorem of
  one paper, on a splitting method, is false as stated in our copy. We give a counterexample in one
  variable, and propose a repair that covers that paper's examples. The other main theorems stand as far as we
  can check them, most after small corrections.
]
We also compare the methods with today's on #results.study.problems problems. Language models wrote
the code and this text, and the papers' authors have not been contacted.

#figure(
  caption: [What we found. We read Muu and Quy as a preprint, and all papers as machine-converted text.],
  ruled(
    (0.55fr, 1fr, 1.35fr, 1.35fr),
    left,
    ("Paper", ..results.questions),
    papers.values().map(paper => (paper.title, ..paper.answers).map(pad.with(y: 2pt))),
    size: 9pt,
  ),
)

= The problem

Given a closed convex set $C$ and a function $f$ of two points, an _equilibrium problem_ asks for

$ x^* in C quad "with" quad f(x^*, y) >= 0 quad "for all" y in C. $

The _bifunction_ $f$ has $f(x, x) = 0$ and is convex in its second argument. In a game, $f(x, y)$ is
what the players lose in total when each moves alone from $x$ to $y$, so a solution is a Nash
equilibrium. The papers' main examples are Cournot markets, in which firms choose their outputs and
the price falls as the total rises. With $f(x, y) = chevron.l F(x), y - x chevron.r$ for an operator
$F$, the problem is a variational inequality.

Convergence theorems assume some form of monotonicity. The bifunction is _monotone_ if
$f(x, y) + f(y, x) <= 0$. It is _pseudomonotone_, which asks less, if $f(x, y) >= 0$ implies
$f(y, x) <= 0$. Either property is _strong_ if the bound $0$ on the right can be lowered to
$-gamma norm(x - y)^2$ for some $gamma > 0$.

The methods have two building blocks. One is the projection $P_K$ on a set $K$. The other is the
_prox step_ of length $lambda$ from a point $u$,

$ "prox"(lambda, f, u) = op("argmin", limits: #true)_(y in C) lambda f(u, y) + 1/2 norm(y - u)^2, $

whose fixed points are the solutions. We write $partial_2 f(z, z)$ for the subgradients of
$f(z, dot)$ at $z$.

= How we judged

A _finding_ is our verdict on one table, figure, theorem or statement of a paper. We count only what
a paper claims, and apply the same four rules to all.

+ We prefer the reading that changes least. We fit a number only if no reading works without it.
+ A paper that solves its subproblems numerically is allowed solver error. We say where the size of
  that allowance comes from.
+ A misprint or omission is _reproduced after correction_ if mending it leaves the authors'
  hypotheses alone. A statement that needs another hypothesis or conclusion is _not reproduced_. We
  call it _false as stated_, and give a repair.
+ A remark that is drawn from a table is judged as a remark, and not as a theorem about all inputs.

A finding is _not checkable_ if our copy lacks the data, if we had to guess an algorithm that the
paper only cites, or if no computation can decide it. Code computes every verdict from the results of a run. @counts counts
them. A count is no score, since a typo and a false theorem each count once.

#let verdicts = ("reproduced", "reproduced after correction", "not reproduced", "not checkable")
#let tally(paper, verdict) = str(paper.findings.values().filter(f => f.verdict == verdict).len())
#figure(
  caption: [The number of findings with each verdict.],
  ruled(
    5,
    (left, right, right, right, right),
    ("Paper", ..verdicts),
    papers.values().map(paper => (paper.title, ..verdicts.map(tally.with(paper)))),
  ),
) <counts>

A program checks the proofs' inequalities, and every counterexample's formulas, in exact arithmetic.
It accepts a step if the conclusion is a sum of squares and of the hypotheses, with weights that are
not negative. Such a step holds in every Hilbert space. The program cannot follow arguments about
limits or compactness. A language model read those, and no program or person has verified them. So
we never call a convergence theorem proved.

Below, a red bar marks a finding. Tables, theorems and formulas with Arabic numbers are the papers'
own, and our tables have Roman numerals. The repository's file `tables/claims.md` lists all findings, with their tolerances.

#include "papers.typ"
#include "counterexample.typ"

= Which method should one use?

None of the papers compares its method with the others, or with the adaptive methods that are common
today. So we ran #results.study.methods methods on #results.study.problems problems. They include the
classes that the papers were written for: pseudomonotone, non-monotone and nonsmooth problems. Each
problem has a solution that is known independently. The nonsmooth ones also belong to one of the
other classes.

A run has a budget of #results.study.settings.rules.budget units of work, where a unit is
one evaluation, Jacobian or subproblem. One measure of error judges all runs: the distance between a
point and its prox step, which must fall to #scientific(results.study.settings.rules.tol). An _untuned_ run takes its step size from one rule for all methods, which rests on an
estimate of the Lipschitz constant. A
_tuned_ run is the best on a grid of step sizes, chosen with hindsight and free of charge.

The
_baselines_ are methods that adapt their steps: variants of the extragradient method, those of Tseng
and Popov, and the golden ratio, forward-reflected and projection contraction methods. A method's _win rate_ is how often it needs less work than a
baseline on the same problem, and it is _ahead_ if it wins clearly more than half the time. We name
each paper's method after its authors. kyfan's _default solver_ picks a direct method for
markets, Newton's method or an accelerated extragradient method. It uses structure that the others do
not, so it is no competitor in @answer. The study's
notebook gives its results, and `docs/methods.md` cites each baseline.

#for statement in results.study.answer { par(statement) }

#[#exhibit("figures/study/answer") <answer>]

= Limits

- *Our copies.* A machine converted the papers to text, and damaged some formulas. A mismatch may be
  the copy's fault. Our copy of Muu and Quy is a preprint that was revised for print
  @muu_quy_published, and that of the splitting paper has no title page. We did not open the works
  that the papers cite, so the rival methods in their tables are our guesses.
- *Our choices.* Some inputs are inferred or fitted, and several tolerances were chosen with the
  results in view. Agreement with the table that a value was fitted to is weak evidence.
- *Timings.* We judge only the order of CPU times, since neither the language nor the machine is the
  authors'.
- *The study.* Its problems are small, we chose them, and each is run from one start. It ranks our
  implementations under our rule for step sizes, which we chose with the results in view. Tuning
  screens the steps on short runs, so it can miss one that starts badly.
- *Authorship.* Language models read the papers, chose the readings, and wrote the code and this
  article. They also judged that each formula in the code is the paper's. No person has verified
  that, and the article has not been peer reviewed. The papers' authors have not been contacted. We
  would be glad of any correction.

*Code and data.* In the kyfan repository, `./run snakemake --cores 4` reruns the papers' experiments
and typesets this article from their results. The target `study` reruns the comparison, which the
article reports as recorded.

#set text(size: 9.5pt)
#bibliography("references.bib", title: "References", style: "ieee")
