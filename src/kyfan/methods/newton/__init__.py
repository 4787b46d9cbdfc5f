"""A globalised Newton method and its parts."""

from .method import Newton, has_derivatives

__all__ = ["Newton", "has_derivatives"]
