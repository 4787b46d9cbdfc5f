"""The examples of the five papers, built from their data: one module a paper."""
