"""The comparison study: every method on every problem, under one budget and one residual."""
