"""python scripts/run.py mutate [FILE OR FOLDER ...]

Fails if a mutant survives without a reason in survivors.toml, if a reason there has no survivor, or if a known error
survives.
"""

import argparse
import json
import multiprocessing
import sys
import tempfile
import time
import tomllib
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from mutation import ROOT
from mutation.mutants import Mutant, known_mutant, mutants_of
from mutation.results import Results
from mutation.targets import KNOWN_ERRORS, TARGETS, KnownError, Target
from mutation.trial import Trial

REASONS = Path(__file__).with_name("survivors.toml")
Reasons = dict[str, list[dict[str, str]]]  # for each file: these keys, and `reason`
_KEYS = ("in", "line", "becomes")


@dataclass
class Outcome:
    mutants: int
    survivors: list[Mutant]
    known_errors: int
    unnoticed: list[KnownError]
    seconds: float

    def __str__(self) -> str:
        return (
            f"killed {self.mutants - len(self.survivors)} of {self.mutants} mutants and "
            f"{self.known_errors - len(self.unnoticed)} of {self.known_errors} known errors in {self.seconds:.0f} s"
        )


def work(target: Target, resume: bool) -> Outcome:
    start, original = time.monotonic(), (ROOT / target.file).read_text("utf-8")
    mutants, results = mutants_of(original, target.only), Results(target.file, target.tests.split())
    known = {error: known_mutant(original, error) for error in KNOWN_ERRORS if error.file == target.file}
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(target.file, target.tests.split(), Path(scratch))
        unnoticed = [error for error, mutant in known.items() if not trial.killer(mutant)]
        for mutant in mutants:
            if not (resume and mutant.key in results.killers):
                results.add(mutant, trial.killer(mutant))
    survivors = [each for each in mutants if not results.killers[each.key]]
    return Outcome(len(mutants), survivors, len(known), unnoticed, time.monotonic() - start)


def faults(file: str, outcome: Outcome, reasons: Reasons) -> list[str]:
    """A survivor is given as survivors.toml would have it."""
    found = [f"{file}: no test notices '{each.new}' for '{each.old}'" for each in outcome.unnoticed]
    excused = {tuple(each[key] for key in _KEYS) for each in reasons.get(file, ()) if each["reason"].strip()}
    survivors = {(each.within, each.line, each.becomes): each.number for each in outcome.survivors}
    for texts, number in survivors.items():
        if texts not in excused:
            rows = (
                f"{key} = {json.dumps(text, ensure_ascii=False)}"
                for key, text in zip(_KEYS, texts, strict=True)
            )
            found.append("\n".join((f'[["{file}"]]  # line {number}', *rows, 'reason = ""')))
    stale = sorted(excused - survivors.keys())
    return found + [f"{file}: this has a reason, but is no survivor: {becomes}" for _, _, becomes in stale]


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("paths", nargs="*", help="from the checkout's top (default: every target)")
    parser.add_argument("--resume", action="store_true", help="trust what earlier runs found")
    parser.add_argument("--jobs", type=int, default=2, help="how many files are worked on at once")
    args = parser.parse_args()
    for path in args.paths:
        if not any(Path(each.file).is_relative_to(path) for each in TARGETS):
            sys.exit(f"scripts/mutation/targets.py has no target in {path}.")
    targets = [each for each in TARGETS if any(map(Path(each.file).is_relative_to, args.paths or [""]))]
    reasons: Reasons = tomllib.loads(REASONS.read_text("utf-8"))
    strays = {*reasons, *(each.file for each in KNOWN_ERRORS)} - {each.file for each in TARGETS}
    found = [f"{file} has reasons or known errors, but is no target" for file in sorted(strays)]
    with ProcessPoolExecutor(args.jobs, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for file, future in [(each.file, pool.submit(work, each, args.resume)) for each in targets]:
            try:
                outcome = future.result()
            except (ValueError, OSError) as error:
                found.append(str(error))
            else:
                print(f"{file}: {outcome}", flush=True)
                found += faults(file, outcome, reasons)
    print("", *found, f"{len(found)} to mend." if found else "Every survivor has its reason.", sep="\n\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
