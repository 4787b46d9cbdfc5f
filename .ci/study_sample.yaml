# The problems on which CI runs every method of the study, to compare with the record.
# Each class has at least two, of which at least one is a true bifunction.
study:
  problems:
    - anh_tuan_long_quadratic   # strongly monotone
    - harker                    # strongly monotone
    - murty                     # monotone
    - matrix_game               # monotone
    - dispatch                  # monotone, nonsmooth
    - sharpe_ratio              # pseudomonotone
    - average_cost              # pseudomonotone
    - kinked_ratio              # pseudomonotone, nonsmooth
    - dinh_kim_market           # non-monotone
    - kojima_shindo             # non-monotone
    - minty_rotation            # non-monotone
