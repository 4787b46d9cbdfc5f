# The comparison study: one job for each method and source of problems. The Snakefile's rules then
# gather and present the results, as they do a paper's.


rule study_job:
    input:
        lambda wildcards: study_job_parameters(wildcards)["plugins"],
    output:
        r"results/raw/study/{method,[\w-]+}/{suite,\w+}.json",
    log:
        "results/logs/study/{method}/{suite}.log",
    priority: lambda wildcards: recorded_seconds()[wildcards.method]
    conda:
        "../environment.yml"
    resources:
        mem_mb=2000,
        runtime=study_job_minutes,
    params:
        settings=lambda wildcards: json.dumps(study_job_parameters(wildcards)),
        code=sources.code_digest(STUDY),
    message:
        "Running {wildcards.method} on {wildcards.suite}"
    shell:
        "exec python -m workflow.step study-job {params.settings:q} {output} >{log} 2>&1"


rule verify_study:
    input:
        raw_results(STUDY),
    log:
        "results/logs/study/verify.log",
    localrule: True
    conda:
        "../environment.yml"
    message:
        "Comparing the study's runs with the record"
    shell:
        "exec python -m workflow.step verify-study 2>{log}"


# For an edit to the study's prose or labels, which should not cost a run of the study.
rule redraw_study:
    log:
        "results/logs/study/redraw.log",
    localrule: True
    conda:
        "../environment.yml"
    threads: 1024
    params:
        papers=json.dumps([STUDY]),
    message:
        "Rendering the recorded study"
    shell:
        "exec python -m workflow.step record {params.papers:q} --redraw 2>{log}"
