# Snakemake applies this profile beneath any other.
# The jobs are short and alike, so solving for the best schedule would cost more than it saves.
scheduler: greedy
rerun-incomplete: true
# The workflow holds a lock of its own, which a killed run does not leave behind.
nolock: true
