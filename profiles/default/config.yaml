# Snakemake applies this profile unless it is given another.
# The jobs are short and alike, so solving for the best schedule would cost more than it saves.
scheduler: greedy
rerun-incomplete: true
