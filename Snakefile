# config.yaml → raw results → notebooks, tables and figures → ledger, report and article.
#
# Jobs write only under results/. A target's own job comes last, and copies what they rendered over
# the committed files, so a run that fails changes none of those.

from snakemake.utils import min_version

min_version("9.27")


configfile: "config.yaml"


report: "workflow/captions/workflow.rst"


include: "workflow/common.smk"


rule all:
    default_target: True
    input:
        rendered(*PAPERS, LEDGER, ARTICLE),
        REPORT,
    log:
        "results/logs/all.log",
    localrule: True
    conda:
        "environment.yml"
    params:
        parts=" ".join([*PAPERS, LEDGER, ARTICLE]),
        flags="",
    message:
        "Comparing with the record"
    shell:
        "exec python -m workflow.step publish {params.parts:q} {params.flags} 2>{log}"


# The same, but it fails unless the run agrees with record/, the committed raw results.
use rule all as verify with:
    default_target: False
    log:
        "results/logs/verify.log",
    params:
        parts=" ".join([*PAPERS, LEDGER, ARTICLE]),
        flags="--verify",


for paper in NOTEBOOKS:

    # The outputs are kept when the job starts, and only those that are out of date are computed.
    rule:
        name:
            f"{paper}_experiments"
        input:
            study_results if paper == STUDY else [],
        output:
            [update(path) for path in raw_results(paper)],
        log:
            f"results/logs/{paper}/experiments.log",
        priority: 1
        conda:
            "environment.yml"
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            paper=paper,
            settings=json.dumps(SETTINGS[paper]),
            code=sources.code_digest(paper),
        message:
            "Running the experiments of {params.paper}"
        shell:
            "exec python -m workflow.step experiments {params.paper} {params.settings:q} >{log} 2>&1"

    rule:
        name:
            f"{paper}_notebook"
        input:
            f"notebooks/{paper}.py",
            presented_from(paper),
        output:
            rendered(paper),
            exhibits(paper, "tables", "csv"),
            exhibits(paper, "figures", "png"),
        log:
            f"results/logs/{paper}/notebook.log",
        conda:
            "environment.yml"
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            paper=paper,
            settings=json.dumps(SETTINGS[paper]),
            captions=captions(paper),
        message:
            "Executing notebooks/{params.paper}.py"
        shell:
            "exec python -m workflow.step present {params.paper} {params.settings:q} >{log} 2>&1"

    rule:
        name:
            paper
        input:
            rendered(paper),
        log:
            f"results/logs/{paper}/publish.log",
        localrule: True
        conda:
            "environment.yml"
        params:
            paper=paper,
        message:
            "Comparing {params.paper} with the record"
        shell:
            "exec python -m workflow.step publish {params.paper} 2>{log}"


rule ledger:
    input:
        "CITATION.cff",
        presented_from(*PAPERS),
    output:
        [RENDERED / name for name in outputs(LEDGER)[1:]],
        report(
            str(RENDERED / outputs(LEDGER)[0]),
            caption="workflow/captions/ledger.rst",
            category="Verdicts",
        ),
    log:
        "results/logs/ledger.log",
    conda:
        "environment.yml"
    resources:
        mem_mb=1000,
        runtime=5,
    message:
        "Judging the claims"
    shell:
        "exec python -m workflow.step ledger >{log} 2>&1"


rule typeset_article:
    input:
        "CITATION.cff",
        "references.bib",
        sorted(Path("article").rglob("*.typ")),
        presented_from(*PAPERS),
        recorded_results(STUDY),
        relative(sources.presenting(STUDY)),
    output:
        rendered(ARTICLE),
    log:
        "results/logs/article.log",
    conda:
        "environment.yml"
    resources:
        mem_mb=1000,
        runtime=5,
    message:
        "Typesetting the article"
    shell:
        "exec python -m workflow.step article >{log} 2>&1"


rule html_report:
    input:
        "src/kyfan/replication/present/report.css",
        presented_from(*PAPERS),
        rendered(*PAPERS),
    output:
        report(str(REPORT), caption="workflow/captions/report.rst", category="Verdicts"),
    log:
        "results/logs/report.log",
    conda:
        "environment.yml"
    resources:
        mem_mb=1000,
        runtime=5,
    message:
        "Writing {output}"
    shell:
        "exec python -m workflow.step report {output} >{log} 2>&1"


# Any committed output can be asked for by its name.
rule committed_file:
    input:
        lambda wildcards: rendered(PART_OF[wildcards.file]),
    output:
        update("{file}"),
    log:
        "results/logs/files/{file}.log",
    wildcard_constraints:
        file="|".join(map(re.escape, PART_OF)),
    localrule: True
    conda:
        "environment.yml"
    params:
        part=lambda wildcards: PART_OF[wildcards.file],
    message:
        "Updating {wildcards.file}"
    shell:
        "exec python -m workflow.step publish {params.part} 2>{log}"


for target, papers in RECORD_TARGETS.items():

    # It claims every core, so that no other job writes the committed files at the same time.
    rule:
        name:
            target
        input:
            partial(recordable_results, papers),
        log:
            f"results/logs/{target}.log",
        localrule: True
        conda:
            "environment.yml"
        threads: 1024
        params:
            papers=json.dumps(papers),
        message:
            "Renewing the record and the outputs that show it"
        shell:
            "exec python -m workflow.step record {params.papers:q} 2>{log}"


include: "workflow/study.smk"
