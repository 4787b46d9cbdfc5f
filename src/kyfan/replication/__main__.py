"""The steps of the workflow, as the Snakefile and CI call them from the repository's root."""

import argparse
import json
import sys
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m kyfan.replication", description=__doc__)
    steps = parser.add_subparsers(dest="step", required=True)
    step = steps.add_parser("experiment", help="run one experiment into a raw result")
    step.add_argument("paper")
    step.add_argument("name")
    step.add_argument("parameters", type=json.loads)
    step.add_argument("output", type=Path)
    step = steps.add_parser("study-job", help="run one method of the study into a raw result")
    step.add_argument("parameters", type=json.loads)
    step.add_argument("output", type=Path)
    step = steps.add_parser("notebook", help="execute a notebook source")
    step.add_argument("source", type=Path)
    step.add_argument("parameters", type=json.loads)
    step.add_argument("draft", type=Path)
    step.add_argument("output", type=Path)
    steps.add_parser("ledger", help="judge every claim")
    steps.add_parser("report", help="write the HTML report").add_argument("output", type=Path)
    step = steps.add_parser("compare", help="compare committed tables with the raw results")
    step.add_argument("committed", type=Path, help="a folder with tables/ and README.md")
    args, root = parser.parse_args(), Path.cwd()

    # Each step imports only what it needs, since a workflow starts dozens of them.
    if args.step == "experiment":
        from .raw import run_experiment

        run_experiment(args.paper, args.name, args.parameters, args.output)
    elif args.step == "study-job":
        from .study.trial import run_job

        run_job(args.parameters, args.output)
    elif args.step == "notebook":
        from .present.execute import execute

        execute(args.source, args.parameters, args.draft, args.output)
    elif args.step == "ledger":
        from .present import ledger

        ledger.write(root)
    elif args.step == "report":
        from .present import report

        report.write(root, args.output)
    else:
        from .present.compare import differences

        found = list(differences(args.committed, root))
        print("\n".join(found) or "The committed tables and verdicts agree with the fresh ones.")
        return 1 if found else 0
    return 0


if __name__ == "__main__":
    sys.exit(main())
