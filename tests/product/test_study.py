"""A study's folder: plans, resuming, clusters and what is written."""

import csv
import json
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from html.parser import HTMLParser

import pytest

import pdptw
from pdptw.study import conduct, runners
from pdptw.study.folder import open_folder
from pdptw.study.plan import PLANS, read_plan
from pdptw.study.tasks import tasks_of, warm_up
from product.support import PDPTW, SAMPLES, assert_refused, invoke

SMALL = """
runs = 3
[generate]
requests = [3, 5]
[ga]
crossover = ["ox", "mx1"]
max_generations = 20
"""
LONG = """
runs = 150
[generate]
requests = 20
[ga]
crossover = "ox"
"""


def plan_file(folder, text, name="plan.toml"):
    (folder / name).write_text(text)
    return str(folder / name)


def rows_of(folder):
    with open(folder / "runs.csv", newline="", encoding="utf-8") as table:
        return list(csv.DictReader(table))


def journal_of(folder):
    path = folder / "journal.jsonl"
    return path.read_text().splitlines() if path.exists() else []


def wait_until(condition):
    """The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@pytest.fixture(scope="module")
def long_study(tmp_path_factory):
    """The plan, and the runs.csv that an undisturbed study of it gives."""
    folder = tmp_path_factory.mktemp("long")
    plan = plan_file(folder, LONG)
    conduct(plan, folder / "out")
    return plan, (folder / "out" / "runs.csv").read_bytes()


def test_workers_and_order_change_no_result(tmp_path, monkeypatch):
    """The second study has three workers, and starts from the last run."""
    plan = plan_file(tmp_path, SMALL)
    conduct(plan, tmp_path / "one", workers=1)
    forwards = runners.locally
    monkeypatch.setattr(runners, "locally", lambda tasks, workers: forwards(tasks[::-1], workers))
    conduct(plan, tmp_path / "three", workers=3)
    for name in ("runs.csv", "report.html"):
        assert (tmp_path / "one" / name).read_bytes() == (tmp_path / "three" / name).read_bytes()
    assert len(rows_of(tmp_path / "one")) == 2 * 2 * 3


def test_a_row_can_be_replayed_by_the_reference(tmp_path):
    """Its seed and its parameters are all that it takes."""
    assert invoke("study", "--out", tmp_path, "--plan", plan_file(tmp_path, SMALL)).exit_code == 0
    for row in rows_of(tmp_path):
        parameters = pdptw.GAParameters(crossover=row["crossover"], max_generations=20)
        run = pdptw.reference.run(
            pdptw.generate(int(row["requests"])), parameters, int(row["seed"])
        )
        assert (row["cost"], row["evaluations"]) == (str(run.cost or ""), str(run.evaluations))


def test_a_killed_study_resumes_without_loss_or_repeat(tmp_path, long_study):
    """It is killed outright, and is left with half a line besides."""
    plan, expected = long_study
    with subprocess.Popen(
        [*PDPTW, "study", "--out", tmp_path, "--plan", plan, "--workers", "1"]
    ) as study:
        wait_until(lambda: len(journal_of(tmp_path)) >= 5)
        study.kill()
    before = [line for line in journal_of(tmp_path) if line.endswith("}")]
    assert len(before) < 151
    with open(tmp_path / "journal.jsonl", "a") as journal:
        journal.write('{"key": "0/0/1')
    conduct(plan, tmp_path)
    after = journal_of(tmp_path)
    assert after[: len(before)] == before
    assert len({json.loads(line)["key"] for line in after}) == len(after) == 151
    assert (tmp_path / "runs.csv").read_bytes() == expected


def test_a_cluster_that_loses_a_worker_gives_the_same_runs(tmp_path, long_study):
    """A real scheduler and two workers, all on loopback; one worker is killed midway."""
    plan, expected = long_study
    warm_up()  # so that the workers find the kernels in the cache
    address_file, dask = tmp_path / "scheduler.json", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as cluster:

        def start(*arguments):
            process = cluster.enter_context(
                subprocess.Popen([*dask, *arguments, *local], cwd=tmp_path)
            )
            cluster.callback(process.kill)
            return process

        start("scheduler", "--port", "0", "--scheduler-file", address_file)
        wait_until(
            lambda: address_file.exists() and address_file.read_text().rstrip().endswith("}")
        )
        address = json.loads(address_file.read_text())["address"]
        worker = ["worker", address, "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path]
        doomed = start(*worker)

        def replace_the_worker(done, total):
            if done == 10:
                doomed.kill()
                start(*worker)

        conduct(plan, tmp_path / "out", scheduler=address, progress=replace_the_worker)
        assert doomed.poll() == -9
    assert (tmp_path / "out" / "runs.csv").read_bytes() == expected


def test_a_folder_of_another_plan_is_refused_untouched(tmp_path):
    """So are one with a stranger's results, and one that a study is running in."""
    out, plan = tmp_path / "out", plan_file(tmp_path, SMALL)
    conduct(plan, out)
    before = {path: path.read_bytes() for path in out.iterdir()}
    for old, new in [("runs = 3", "runs = 4"), ("[3, 5]", "[3, 6]"), ("= 20", "= 21")]:
        other = plan_file(tmp_path, SMALL.replace(old, new), "other.toml")
        assert_refused(invoke("study", "--out", out, "--plan", other), "a different plan")
    with open_folder(out, read_plan(plan)):
        assert_refused(invoke("study", "--out", out, "--plan", plan), "another study is running")
    assert {path: path.read_bytes() for path in out.iterdir()} == before
    (out / "plan.json").unlink()
    assert_refused(invoke("study", "--out", out, "--plan", plan), "but no plan.json")


def test_a_stored_folder_of_format_1_opens_whole(tmp_path, monkeypatch):
    """The sample is recorded output. Later releases must read it without making a run again."""
    shutil.copytree(SAMPLES / "study-format-1", tmp_path / "out")
    monkeypatch.delattr(runners, "locally")
    conduct(str(tmp_path / "out" / "plan.toml"), tmp_path / "out")
    recorded = rows_of(SAMPLES / "study-format-1")
    assert [{key: row[key] for key in recorded[0]} for row in rows_of(tmp_path / "out")] == recorded


def test_a_damaged_journal_is_named_by_its_line(tmp_path):
    """The other runs are not thrown away."""
    shutil.copytree(SAMPLES / "study-format-1", tmp_path / "out")
    lines = journal_of(tmp_path / "out")
    (tmp_path / "out" / "journal.jsonl").write_text("\n".join([lines[0], "[]", *lines[1:], ""]))
    outcome = invoke("study", "--out", tmp_path / "out", "--plan", tmp_path / "out" / "plan.toml")
    assert_refused(outcome, "journal.jsonl: line 2: damaged")


def test_names_from_files_stay_text(tmp_path):
    """In the report, which also needs no other file, and in the CSV. Two files share the name."""
    name = '=1+1,"<script>$x^$</script>\x1b[0m'
    for seed in (1, 2):
        pdptw.write(replace(pdptw.generate(2, seed), name=name), tmp_path / f"{seed}.toml")
    plan = plan_file(tmp_path, 'name = "<img src=x>"\nruns = 1\ninstances = ["1.toml", "2.toml"]')
    outcome = invoke("study", "--out", tmp_path / "out", "--plan", plan)
    shown = name.replace("\x1b", "\\x1b")
    assert shown in outcome.stdout
    assert [row["instance"] for row in rows_of(tmp_path / "out")] == [f"'{shown}", f"'{shown} (2)"]
    tags, words, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = words.append
    parser.feed((tmp_path / "out" / "report.html").read_text("utf-8"))
    assert shown in words
    assert not {"script", "link", "a"} & {tag for tag, _ in tags}
    assert {attributes["src"][:14] for tag, attributes in tags if tag == "img"} == {
        "data:image/png"
    }


def test_equal_time_puts_the_default_solver_beside_the_ga(tmp_path):
    """It has a row for each run, like any setting."""
    conduct(plan_file(tmp_path, "runs = 2\nequal_time = 0.01\n[generate]\nrequests = 1"), tmp_path)
    rows = rows_of(tmp_path)
    assert [row["method"] for row in rows] == ["ga", "ga", "auto", "auto"]
    assert {row["gap"] for row in rows} == {"0.0"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rnus = 3", "did you mean 'runs'"),
        ("format = 2", "format 2 is newer"),
        ("runs = 3", "no instances"),
        ('instances = ["absent.toml"]', "absent.toml: cannot read"),
        (SMALL + "crosover_rate = 1", "did you mean 'crossover_rate'"),
        (SMALL + "crossover_rate = [0.5, 2]", "ga: crossover_rate must be from 0 to 1"),
        (SMALL + "crossover_rate = [0.5, 0.5]", "lists a value twice"),
        (SMALL + "crossover_rate = []", "must not be empty"),
        (SMALL.replace("[3, 5]", "0"), "at least one request"),
        (SMALL.replace("runs = 3", "runs = 999999"), "limit of 1,000,000"),
    ],
    ids=lambda each: each[-24:],
)
def test_a_bad_plan_is_refused_before_the_folder_is_made(tmp_path, text, cause):
    """The message names the plan."""
    assert_refused(
        invoke("study", "--out", tmp_path / "out", "--plan", plan_file(tmp_path, text)),
        "plan.toml",
        cause,
    )
    assert not (tmp_path / "out").exists()


def test_the_shipped_plans_are_valid_and_the_default_is_the_paper():
    """5 problems × 4 crossovers × 3 rates × 30 runs, each with a seed of its own; and 5 optima."""
    plans = {path.stem: read_plan(path.stem) for path in PLANS.glob("*.toml")}
    assert all(name in invoke("study", "--help").stdout for name in plans)
    tasks = tasks_of(plans["paper"])
    assert len(tasks) == 1805
    assert len({task.seed for task in tasks if task.run}) == 1800
