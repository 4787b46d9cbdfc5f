%YAML 1.1
---
# Written by the workflow.
# To recreate the manifest, delete its files and run `./run snakemake --cores 4`.
version: https://codecheck.org.uk/spec/config/1.0/
manifest:
- file: tables/dinh_kim/table_1.csv
  comment: Dinh and Kim, Table 1
- file: tables/dinh_kim/table_2.csv
  comment: Dinh and Kim, Table 2
- file: tables/dinh_kim/table_3.csv
  comment: Dinh and Kim, Table 3
- file: tables/dinh_kim/table_3_times.csv
  comment: Dinh and Kim, Table 3
- file: tables/dinh_kim/ensembles.csv
  comment: Dinh and Kim, Table 3
- file: tables/dinh_kim/ensemble_points.csv
  comment: Dinh and Kim, Table 3
- file: tables/muu_quy/table_1.csv
  comment: Muu and Quy, Table 1
- file: tables/muu_quy/table_2.csv
  comment: Muu and Quy, Table 2
- file: tables/muu_quy/table_3.csv
  comment: Muu and Quy, Table 3
- file: tables/splitting/table_1.csv
  comment: Three-component splitting, Table 1
- file: tables/splitting/table_2.csv
  comment: Three-component splitting, Table 2
- file: tables/splitting/table_3.csv
  comment: Three-component splitting, Table 3
- file: tables/splitting/table_4.csv
  comment: Three-component splitting, Table 4
- file: tables/splitting/table_4_times.csv
  comment: Three-component splitting, Table 4
- file: tables/splitting/table_5.csv
  comment: Three-component splitting, Table 5
- file: tables/splitting/table_5_times.csv
  comment: Three-component splitting, Table 5
- file: figures/splitting/figure_1.png
  comment: Three-component splitting, Figure 1
- file: figures/splitting/figure_1_by_iteration.png
  comment: Three-component splitting, Figure 1
- file: tables/anh_kim/table_1.csv
  comment: Anh and Kim, Table 1
- file: tables/anh_tuan_long/table_1.csv
  comment: Anh, Tuan and Long, Table 1
- file: tables/anh_tuan_long/table_2.csv
  comment: Anh, Tuan and Long, Table 2
- file: tables/anh_tuan_long/table_2_times.csv
  comment: Anh, Tuan and Long, Table 2
- file: tables/claims.csv
  comment: The verdict on each claim
paper:
  title: 'kyfan: solvers for equilibrium problems, and a replication of five papers'
  authors:
  - name: The kyfan developers
