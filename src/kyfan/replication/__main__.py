"""The steps of the workflow, as the Snakefile and CI call them from the repository's root."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from . import NOTEBOOKS, STUDY
from .raw import StepError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m kyfan.replication", description=__doc__)
    steps = parser.add_subparsers(dest="step", required=True)

    def step(name: str, /, help: str, **arguments: Any) -> argparse.ArgumentParser:
        added = steps.add_parser(name, help=help)
        for argument, kind in arguments.items():
            added.add_argument(argument, type=kind)
        return added

    data = json.loads
    step("experiments", "bring a paper's raw results up to date", paper=str, settings=data)
    step("experiment", "run one experiment", paper=str, name=str, parameters=data, output=Path)
    step("study-job", "run one method of the study", parameters=data, output=Path)
    step("present", "render a paper's notebook, tables and figures", paper=str, settings=data)
    step("notebook", "execute any notebook", source=Path, parameters=data, draft=Path, output=Path)
    step("ledger", "render the ledger")
    step("article", "render the article")
    step("report", "write the HTML report", output=Path)
    step("exhibits", "write docs/exhibits.md and codecheck.yml")
    publish = step("publish", "update the committed outputs", parts=str.split)
    publish.add_argument("--verify", action="store_true", help="fail unless the run agrees")
    record = step("record", "make the raw results of these papers the record", papers=data)
    record.add_argument("--redraw", action="store_true", help="only render the record again")
    step("verify-study", "hold the study's runs to the record, whichever of them were made")
    step(
        "compare",
        "hold the tables and README in a folder, and any run, to the record",
        committed=Path,
    )
    return parser


def _compare(committed: Path, root: Path) -> None:
    from .present.compare import total
    from .present.publish import outcomes
    from .present.renew import unlike_the_record
    from .store import WORKFLOW

    stale = list(unlike_the_record(committed, root))
    print("\n".join(stale) or "The committed tables, ledger and summary are the record's.")
    run = [paper for paper in NOTEBOOKS if any((root / WORKFLOW / paper).glob("*.json"))]
    compared = total(found.compared for found in outcomes(root, run))
    print("\n".join(compared.summary()) if run else "There is no run to compare with the record.")
    if stale or not compared.like_the_record:
        raise StepError("The comparison with the record failed.")


def _compute(args: argparse.Namespace) -> None:
    from . import raw, store

    if args.step == "experiments":
        store.update(args.paper, args.settings)
    elif args.step == "experiment":
        raw.run_experiment(args.paper, args.name, args.parameters, args.output)
    else:
        from .study.experiments import save_job

        save_job(args.parameters, args.output)


def _present(args: argparse.Namespace, root: Path) -> None:
    from .present import exhibits, ledger, publish

    folder = root / publish.RENDERED
    if args.step == "present":
        from .present.execute import render_notebook

        render_notebook(root, args.paper, args.settings, folder)
    elif args.step == "notebook":
        from .present.execute import execute

        execute(args.source, args.parameters, args.draft, args.output)
    elif args.step == "ledger":
        ledger.write(folder, publish.outcomes(root))
        exhibits.write(root, folder)
    elif args.step == "article":
        from .present import article

        article.write(root, folder, publish.outcomes(root), record_root=root)
    elif args.step == "report":
        from .present import report

        report.write(args.output, publish.outcomes(root), folder / "notebooks" / "executed")
    elif args.step == "exhibits":
        exhibits.write(root, root)
    elif args.step == "publish":
        if not publish.publish(root, args.parts).like_the_record and args.verify:
            raise StepError("The run does not agree with the record; the differences are above.")
    elif args.step == "record":
        from .present.renew import renew

        changed = renew(root, list(args.papers), from_run=not args.redraw)
        print(f"\nThe committed outputs show the record. Files that changed: {len(changed)}.")
    elif args.step == "verify-study":
        compared = publish.outcomes(root, [STUDY])[0].compared
        print("", *compared.summary(), sep="\n")
        if compared.differences:
            raise StepError("The study does not agree with the record; the differences are above.")
    else:
        _compare(args.committed, root)


def main() -> int:
    """Each step imports only what it needs, since Jupyter and Typst are slow to load."""
    args = _parser().parse_args()
    try:
        if args.step in ("experiments", "experiment", "study-job"):
            _compute(args)
        else:
            _present(args, Path.cwd())
    except (StepError, FileNotFoundError) as error:
        print(error, file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
