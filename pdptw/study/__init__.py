"""The paper's experiment, and others like it: a plan in, a folder of runs and a report out."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from pdptw.files import write_whole
from pdptw.study import figures, report, runners, tables
from pdptw.study.claims import claims_table
from pdptw.study.folder import open_folder
from pdptw.study.plan import read_plan
from pdptw.study.results import Results
from pdptw.study.tables import Table
from pdptw.study.tasks import tasks_of


def conduct(
    plan_name: str,
    out: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Table]:
    """Make the runs that `out` still lacks, write its report, and give the main tables."""
    plan = read_plan(plan_name)
    tasks = tasks_of(plan)
    with open_folder(out, plan) as journal:
        waiting = [task for task in tasks if task.key not in journal.outcomes]
        progress(len(tasks) - len(waiting), len(tasks))
        if waiting:
            runs = (
                runners.locally(waiting, workers)
                if scheduler is None
                else runners.on_cluster(waiting, scheduler)
            )
            with closing(runs):
                for outcome in runs:
                    journal.add(outcome)
                    progress(len(journal.outcomes), len(tasks))
        results = Results(plan, [(task, journal.outcomes[task.key]) for task in tasks])
        findings = [*tables.paper_tables(results), *claims_table(results)]
        summary = tables.summary_table(results)
        details = [summary, tables.optima_table(results), tables.comparisons_table(results)]
        pictures = figures.figures_of(results)
        write_whole(out / "runs.csv", report.runs_csv(results))
        for picture in pictures:
            write_whole(out / picture.file, picture.png)
        write_whole(out / "report.html", report.html(plan, findings, pictures, details))
    return [summary, *findings]
