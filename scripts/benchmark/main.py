"""Runs Tightrope and toulbar2 in turn on the same uncompressed models, whole process against whole process."""

import argparse
import os
from pathlib import Path

from alternatives import print_alternatives
from contest import print_contest
from models import read_models
from ratios import print_against_build, print_against_toulbar2, print_speedups
from sweeps import print_sweeps


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("models", type=Path, help="a folder with an expected.tsv: file, options, energy, basis")
    parser.add_argument("--only", default="", help="a regular expression for the files to run")
    parser.add_argument("--cap", type=float, default=60, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--contest", action="store_true", help="count the proofs of each family, on one thread")
    mode.add_argument("--speedup", action="store_true", help="compare Tightrope on several threads and on one")
    mode.add_argument("--alternatives", action="store_true", help="compare --best and --margins with a plain solve")
    mode.add_argument("--constraints", action="store_true", help="race CBC, HiGHS and SciPy on models of constraints")
    mode.add_argument("--pictures", action="store_true", help="race libmaxflow; MODELS has a `make` for two models")
    mode.add_argument("--warm", action="store_true", help="compare start_from with a cold run, after a small change")
    mode.add_argument("--against", metavar="PROGRAM", help="compare with another build of Tightrope")
    mode.add_argument("--sweep", metavar="TERM=WEIGHTS", help="compare a sweep with a cold run at each weight")
    parser.add_argument("--plot", type=Path, help="an SVG file for the contest's cactus plot")
    arguments = parser.parse_args()
    if arguments.pictures:
        from pictures import print_pictures
        print_pictures(arguments.models, arguments.only)
        return
    models = read_models(arguments.models, arguments.only)
    if arguments.contest:
        print_contest(models, arguments.cap, arguments.plot)
    elif arguments.alternatives:
        print_alternatives(models, arguments.cap, arguments.threads)
    elif arguments.constraints:
        # These modes alone need the Python package.
        from constraints import print_constraints
        print_constraints(models, arguments.only, arguments.cap)
    elif arguments.warm:
        from warm_starts import print_warm_starts
        print_warm_starts(models, arguments.threads)
    elif arguments.sweep:
        print_sweeps(models, arguments.sweep, arguments.cap, arguments.threads)
    elif arguments.against:
        print_against_build(models, arguments.against, arguments.cap, arguments.threads)
    elif arguments.speedup:
        print_speedups(models, arguments.cap, arguments.threads)
    else:
        print_against_toulbar2(models, arguments.cap, arguments.threads)


if __name__ == "__main__":
    main()
