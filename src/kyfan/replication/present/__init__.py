"""Turn raw results into files that people read: tables, figures, notebooks and the report."""
