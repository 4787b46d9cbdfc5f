"""Nash games, stated by each player's cost."""

from .game import Game
from .problem import GameProblem

__all__ = ["Game", "GameProblem"]
