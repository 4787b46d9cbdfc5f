# config.yaml → raw results → notebooks, tables and figures → ledger → report.

from snakemake.utils import min_version

min_version("9.0")


configfile: "config.yaml"


report: "workflow/captions/workflow.rst"


include: "workflow/common.smk"


wildcard_constraints:
    paper="|".join(PAPERS),
    name=r"\w+",


# The raw results are listed because git ignores them: without that, the committed tables would
# leave a fresh clone with nothing to do.
rule all:
    default_target: True
    input:
        [products(paper) for paper in PAPERS],
        [report_items(paper) for paper in PAPERS],
        "tables/claims.csv",
        "tables/claims.md",
        "results/report/index.html",
    message:
        "Done. Open results/report/index.html"


rule experiment:
    input:
        lambda wildcards: computing_sources(wildcards.paper),
    output:
        "results/raw/{paper}/{name}.json",
    log:
        "results/logs/{paper}/{name}.log",
    conda:
        "environment.yml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        settings=lambda wildcards: json.dumps(parameters(SETTINGS, wildcards.paper, wildcards.name)),
    message:
        "Running {wildcards.paper}/{wildcards.name}"
    shell:
        "python -m kyfan.replication experiment {wildcards.paper} {wildcards.name}"
        " {params.settings:q} {output} >{log} 2>&1"


for paper in PAPERS:

    rule:
        name:
            paper
        input:
            products(paper),
        message:
            "Done. Open notebooks/executed/{rule}.ipynb"


for paper in [*PAPERS, "study"]:

    rule:
        name:
            f"{paper}_notebook"
        input:
            raw_results(paper),
            presenting_sources(paper),
            source=f"notebooks/{paper}.py",
        output:
            exhibits(paper),
            notebook=f"notebooks/executed/{paper}.ipynb",
        log:
            text=f"results/logs/{paper}/notebook.log",
            draft=f"results/logs/{paper}/notebook.ipynb",
        conda:
            "environment.yml"
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            settings=json.dumps(SETTINGS[paper]),
        message:
            "Executing {input.source}"
        shell:
            "python -m kyfan.replication notebook {input.source} {params.settings:q}"
            " {log.draft} {output.notebook} >{log.text} 2>&1"


rule ledger:
    input:
        [raw_results(paper) + presenting_sources(paper) for paper in PAPERS],
    output:
        report("tables/claims.csv", caption="workflow/captions/ledger.rst", category="Verdicts"),
        "tables/claims.md",
    log:
        "results/logs/ledger.log",
    conda:
        "environment.yml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    message:
        "Judging the claims"
    shell:
        "python -m kyfan.replication ledger >{log} 2>&1"


rule html_report:
    input:
        "tables/claims.csv",
        "src/kyfan/replication/present/report.css",
        expand("notebooks/executed/{paper}.ipynb", paper=PAPERS),
    output:
        report(
            "results/report/index.html",
            caption="workflow/captions/report.rst",
            category="Verdicts",
        ),
    log:
        "results/logs/report.log",
    conda:
        "environment.yml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    message:
        "Writing {output}"
    shell:
        "python -m kyfan.replication report {output} >{log} 2>&1"


# `snakemake --report` takes one caption a job, so each table and figure gets a job of its own.
rule report_item:
    input:
        "{kind}/{paper}/{name}.{suffix}",
    output:
        report(
            "results/report/{kind,tables|figures}/{paper}/{name}.{suffix,csv|png}",
            caption="workflow/captions/item.rst",
            category=lambda wildcards: PAPERS[wildcards.paper],
            subcategory="{kind}",
        ),
    log:
        "results/logs/{paper}/{kind}-{name}.{suffix}.log",
    localrule: True
    conda:
        "environment.yml"
    params:
        caption=item_caption,
    message:
        "Captioning {input}"
    shell:
        "cp {input} {output} 2>{log}"


include: "workflow/study.smk"
