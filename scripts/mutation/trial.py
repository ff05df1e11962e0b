"""Running the tests against one file's mutants, none of which is ever written to the disk.

The process first runs the tests as they are, which loads the libraries and the compiled kernels and shows which test
runs which line. Each mutant is then tried in a fork, which runs the changed source in its module's place and loads
again whatever imports it. A process that a test starts afresh has the true source, so such a test kills nothing.
"""

# mypy: disable-error-code="import-not-found, import-untyped"
import ast
import importlib
import os
import signal
import sys
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import redirect_stdout, suppress
from io import StringIO
from pathlib import Path
from types import ModuleType
from typing import NoReturn

import pytest
from coverage import Coverage

from mutation import ROOT
from mutation.mutants import Mutant

_SHARED = ""  # the context of a line that ran on import or in a fixture, whose effect any test may see
_OPTIONS = ("-x", "-q", "--rootdir", str(ROOT), "-p", "no:cacheprovider", "-p", "no:xdist")


class Trial:
    """One to a process, which must not have imported the file yet."""

    def __init__(self, file: str, tests: Sequence[str], scratch: Path) -> None:
        self._path, self._scratch = ROOT / file, scratch
        self._module = ".".join(("merikomi", *Path(file).with_suffix("").parts)).removesuffix(".__init__")
        self._watch = _Watch(self._path)
        os.chdir(scratch)
        with redirect_stdout(said := StringIO()), self._watch.coverage.collect():
            code = pytest.main([*_OPTIONS, *(str(ROOT / "tests" / each) for each in tests)], [self._watch])
        if code or not self._watch.seconds:
            raise ValueError(f"{file}: its tests do not pass as they are.\n{said.getvalue()}")
        self._ran = self._watch.coverage.get_data().contexts_by_lineno(str(self._path))
        if not self._ran:
            raise ValueError(f"{file}: its tests never import it from this checkout.")
        self._dependants = _dependants(self._module)
        # Or else every mutant would seem to be killed.
        if failed := self._try(self._path.read_text("utf-8"), self._quickest(set(self._watch.seconds))):
            raise ValueError(f"{file}: {failed} fails when the unchanged source is loaded again.")

    def killer(self, mutant: Mutant) -> str:
        """The test that failed or never ended, or "import". Empty if the mutant survives."""
        contexts = {context for number in mutant.statement for context in self._ran.get(number, ())}
        tests = self._quickest(contexts - {_SHARED})
        if _SHARED in contexts:
            tests += self._quickest(self._watch.seconds.keys() - contexts)
        return self._try(mutant.source, tests) if tests else ""

    def _quickest(self, tests: set[str]) -> list[str]:
        return sorted(tests, key=lambda test: (self._watch.seconds[test], test))

    def _try(self, source: str, tests: list[str]) -> str:
        with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
            (running := Path(folder) / "running").write_text("import", "utf-8")
            if not (child := os.fork()):
                self._in_the_fork(source, tests, running)
            try:
                _, status = os.waitpid(child, 0)
            finally:
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(child, signal.SIGKILL)  # whatever its tests left running
            return running.read_text("utf-8") if status else ""

    def _in_the_fork(self, source: str, tests: list[str], running: Path) -> NoReturn:
        code = 1
        try:
            os.setsid()
            signal.alarm(round(20 + 3 * (self._watch.setup_s + sum(self._watch.seconds[t] for t in tests))))
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            self._load(source)
            files = dict.fromkeys(str(ROOT / test.partition("::")[0]) for test in tests)
            options = (*_OPTIONS, "--tb=no", "--basetemp", str(running.with_name("tests")))
            code = pytest.main([*options, *files], [_Choose(tests, running)])
        finally:
            os._exit(code)

    def _load(self, source: str) -> None:
        if caching := sys.modules.get("numba.core.caching"):
            # Or a kernel could be kept with a mutant's constant.
            caching.Cache.save_overload = lambda *_: None
        exec(compile(source, self._path, "exec"), vars(sys.modules[self._module]))
        for module in self._dependants:
            importlib.reload(module)
        for name, module in list(sys.modules.items()):
            if str(vars(module).get("__file__")).startswith(str(ROOT / "tests")):
                del sys.modules[name]


class _Watch:
    """A pytest plugin that notes each test's time, and the lines that it runs."""

    def __init__(self, path: Path) -> None:
        self.coverage = Coverage(data_file=None, config_file=False, include=[str(path)])
        self.seconds: dict[str, float] = {}
        self.setup_s = 0.0

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_call(self, item: pytest.Item) -> None:
        self.coverage.switch_context(item.nodeid)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.coverage.switch_context(_SHARED)
        if report.when == "call":
            self.seconds[report.nodeid] = report.duration
        else:
            self.setup_s += report.duration


class _Choose:
    """A pytest plugin that runs these tests in this order, and writes down which it has come to."""

    def __init__(self, tests: list[str], running: Path) -> None:
        self._tests, self._running = tests, running

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        """A mutant can change the IDs of tests whose parameters come from the source. Then all are run."""
        by_id = {item.nodeid: item for item in items}
        if by_id.keys() >= set(self._tests):
            items[:] = [by_id[test] for test in self._tests]

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self._running.write_text(nodeid, "utf-8")


def _dependants(name: str) -> list[ModuleType]:
    """The loaded modules that import it, however indirectly. sys.modules has each after those that it imports."""
    ours = {
        key: module for key, module in sys.modules.items() if key.startswith("merikomi.") and module.__file__
    }
    importers = defaultdict(set)
    for key, module in ours.items():
        for node in ast.walk(ast.parse(Path(module.__file__ or "").read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                package = getattr(node, "module", "")
                for alias in node.names:
                    whole = f"{package}.{alias.name}" if package else alias.name
                    importers[whole if whole in ours else package].add(key)
    found, new = set[str](), {name}
    while new:
        found |= new
        new = {key for each in new for key in importers[each]} - found
    return [module for key, module in ours.items() if key in found - {name}]
