"""Dinh and Kim, J. Comput. Appl. Math. (2016), doi:10.1016/j.cam.2016.01.054."""
