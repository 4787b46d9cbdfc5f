# ./run snakemake --profile profiles/slurm study
# Each rule states its own memory and run time. Set your site's account and partition below.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  cpus_per_task: 1
  # slurm_account: my-account
  # slurm_partition: my-partition
