"""The algorithms, one a file. To add your own, subclass `Method`."""

from .adaptive import AdaptiveExtragradient
from .armijo_extragradient import ArmijoExtragradient
from .base import Method, State, Step
from .catalogue import PAPER_METHODS, configured
from .default import default_method
from .double_projection import DoubleProjection
from .ergodic import Ergodic
from .extragradient import Extragradient
from .general_extragradient import GeneralExtragradient
from .generalized_projection import GeneralizedProjection
from .hybrid_projection import HybridProjection
from .interior_approximal import InteriorApproximal
from .interior_cutting_plane import InteriorCuttingPlane
from .interior_extragradient import InteriorExtragradient
from .nested_cuts import NestedCuts
from .newton import Newton
from .oracle import Counts, Oracle
from .shrinking_projection import ShrinkingProjection
from .splitting import Splitting
from .subgradient import Subgradient

__all__ = [
    "PAPER_METHODS",
    "AdaptiveExtragradient",
    "ArmijoExtragradient",
    "Counts",
    "DoubleProjection",
    "Ergodic",
    "Extragradient",
    "GeneralExtragradient",
    "GeneralizedProjection",
    "HybridProjection",
    "InteriorApproximal",
    "InteriorCuttingPlane",
    "InteriorExtragradient",
    "Method",
    "NestedCuts",
    "Newton",
    "Oracle",
    "ShrinkingProjection",
    "Splitting",
    "State",
    "Step",
    "Subgradient",
    "configured",
    "default_method",
]
