"""Anh, Tuan and Long, J. Inequal. Appl. 2013:156, doi:10.1186/1029-242X-2013-156."""
