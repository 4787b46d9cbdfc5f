"""Closed convex sets. They describe constraints; `kyfan.subproblems` computes with them."""

from .ball import Ball
from .base import FeasibleSet
from .convex import ConvexSet
from .polyhedron import Box, Polyhedron

__all__ = ["Ball", "Box", "ConvexSet", "FeasibleSet", "Polyhedron"]
