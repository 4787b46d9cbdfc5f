# Snakemake reads this profile by itself.
show-failed-logs: true
# A killed run resumes without --unlock. workflow/common.smk keeps two runs apart instead.
rerun-incomplete: true
nolock: true
# The jobs are short and alike, so solving a program to order them costs more than it saves.
scheduler: greedy
quiet: [host, progress, reason]
