"""What earlier runs found, so that a run can be stopped and taken up again."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress

from mutation import ROOT
from mutation.mutants import Mutant

FOLDER = ROOT / ".venv" / "mutation"


class Results:
    """A kill stands while the mutant and its killer's file are the same; a survival, while all the tests' files are.

    A change to any other file goes unnoticed, so they are trusted only with --resume.
    """

    def __init__(self, file: str, tests: Sequence[str]) -> None:
        self._path = FOLDER / f"{file.replace('/', '.')}.jsonl"
        self._digests = {
            f"tests/{name}": hashlib.sha256((ROOT / "tests" / name).read_bytes()).hexdigest()[:16]
            for name in (test.partition("::")[0] for test in tests)
        }
        self._all = " ".join([*tests, *self._digests.values()])
        self.killers: dict[str, str] = {}  # by a mutant's key; empty for a survivor
        for line in self._path.read_text("utf-8").splitlines() if self._path.exists() else ():
            with suppress(ValueError):  # cut short
                key, killer, basis = json.loads(line)
                if basis == self._basis(killer):
                    self.killers[key] = killer

    def add(self, mutant: Mutant, killer: str) -> None:
        self.killers[mutant.key] = killer
        FOLDER.mkdir(parents=True, exist_ok=True)
        with self._path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps([mutant.key, killer, self._basis(killer)]))

    def _basis(self, killer: str) -> str:
        return self._digests.get(killer.partition("::")[0], self._all)
