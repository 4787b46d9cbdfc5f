"""Muu and Quy, "On equilibrium problems involving strongly pseudomonotone bifunctions"."""
