"""A globalised Newton method and its parts."""

from .method import Newton

__all__ = ["Newton"]
