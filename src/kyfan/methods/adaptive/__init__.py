"""An adaptive extragradient method and its parts."""

from .method import AdaptiveExtragradient

__all__ = ["AdaptiveExtragradient"]
