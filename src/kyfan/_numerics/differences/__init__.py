"""Every finite difference in the package. Three rules are needed, because their errors do not cost
the same.

`jacobians` takes forward differences of a smooth map, one value a column. Their error of about 1e-8
slows Newton's method a little, and does not move its limit.

`gradients` differences a convex function that may have kinks. Such a gradient defines the problem,
so its error is an error of the answer. It takes stencils of high order, and tests each.

`slopes` differences a player's cost, which need be neither convex nor in double precision nor in
units near 1. It searches for the step, and says how much of the slope rounding hides.

`kinks` computes no derivative: it searches a segment for a jump in the slope.
"""
