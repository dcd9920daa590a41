# snakemake --profile profiles/slurm --default-resources slurm_account=NAME slurm_partition=NAME
# The rules ask for their own threads, memory and run time, and double the last two on each retry.
executor: slurm
jobs: 200
local-cores: 2
retries: 2
latency-wait: 60
keep-going: true
