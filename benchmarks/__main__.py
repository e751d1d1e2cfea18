"""python -m benchmarks WORK. Tables go to standard output, and a line a case to standard error."""

import argparse
from pathlib import Path

from benchmarks import cases, contest

FLEET_SETS = ("li-lim", "roads")
LARGEST = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "work", choices=["public", "grubhub", "generated", "curve", "scaling", "ga"]
    )
    parser.add_argument("--data", type=Path, help="the folder of public instances, with cases.csv")
    parser.add_argument("--seconds", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--peers", nargs="*", choices=contest.ALL_PEERS, default=contest.ALL_PEERS)
    parser.add_argument("--plot", type=Path, default=Path("docs/images/gap-against-time.png"))
    options = parser.parse_args()
    if options.work in ("public", "grubhub", "curve") and not options.data:
        parser.error(f"{options.work} needs --data")

    def compare(chosen: list[cases.Case]) -> None:
        scores = contest.contest(chosen, options.seconds, options.seed, options.peers)
        print(contest.table(chosen, scores), flush=True)

    match options.work:
        case "public":
            compare(cases.public(options.data, FLEET_SETS))
        case "grubhub":
            compare(cases.public(options.data, ("grubhub",)))
        case "generated":
            for wait_weight in (1, 0):
                print(f"w2 = {wait_weight}:", end=" ")
                compare(cases.generated(wait_weight))
        case "curve":
            from benchmarks import curve

            by_size = sorted(
                cases.public(options.data, FLEET_SETS),
                key=lambda case: -len(case.instance.requests),
            )
            curve.plot_gap_against_time(by_size[:LARGEST], options.seed, options.plot)
        case "scaling":
            from benchmarks import scaling

            print(scaling.table(options.seconds, options.seed))
        case "ga":
            from benchmarks import deap_ga

            print(deap_ga.compare())


if __name__ == "__main__":
    main()
