"""Anh and Kim, J. Inequal. Appl. 2012:99, doi:10.1186/1029-242X-2012-99."""
