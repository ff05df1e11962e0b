"""Running a study's samples on every core or on a Dask cluster, with a journal to resume from."""

import hashlib
import importlib
import json
import multiprocessing
import os
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import asdict, replace
from pathlib import Path

from pydantic import TypeAdapter

from merikomi.analysis.core.errors import MerikomiError
from merikomi.analysis.core.messages import msg
from merikomi.analysis.core.progress import Progress, quietly
from merikomi.analysis.core.workers import end_with_parent
from merikomi.host.frames.studies.study import Sample, Study, run_sample
from merikomi.host.survey.version import software

MAX_SAMPLES = 100_000
_SAMPLE = TypeAdapter(Sample)


def run_study(
    study: Study,
    count: int,
    folder: Path,
    workers: int | None = None,
    dask: str | None = None,
    progress: Progress = quietly,
) -> list[Sample]:
    """Samples that `folder` holds from the very same study are not run again."""
    journal = folder / f"samples-{_fingerprint(study)}.jsonl"
    done = {sample.index: sample for sample in _journalled(journal) if sample.index < count}
    if waiting := [index for index in reversed(range(count)) if index not in done]:
        running: set[Future[Sample]] = set()
        with _executor(min(workers or os.cpu_count() or 1, len(waiting)), dask) as (executor, room):
            while waiting or running:
                progress(len(done), count)
                running |= {
                    executor.submit(run_sample, study, waiting.pop())
                    for _ in waiting[: max(0, room() - len(running))]
                }
                finished, running = wait(running, 0.2, FIRST_COMPLETED)
                for sample in (future.result() for future in finished):
                    done[sample.index] = sample
                    with journal.open("a", encoding="ascii") as file:
                        file.write("\n" + json.dumps(asdict(sample)))  # on its own line, even after a cut one
    progress(count, count)
    return [done[index] for index in range(count)]


def _fingerprint(study: Study) -> str:
    motion = (study.motion.dt_s, study.motion.acceleration.tobytes()) if study.motion else None
    model = study.model
    whole = (
        model.frame,
        model.nukis,
        model.woods,
        model.scatter,
        replace(study.settings, samples=0),
        study.pushes,
    )
    return hashlib.sha256(repr((software(), whole, motion)).encode()).hexdigest()[:12]


def _journalled(journal: Path) -> Iterator[Sample]:
    for line in journal.read_bytes().splitlines() if journal.exists() else ():
        with suppress(ValueError):
            yield _SAMPLE.validate_json(line)


@contextmanager
def _executor(workers: int, dask: str | None) -> Iterator[tuple[Executor, Callable[[], int]]]:
    """And how many samples to have under way, which grows with a cluster."""
    if dask:
        try:
            distributed = importlib.import_module("distributed")
        except ImportError as error:
            raise MerikomiError(msg('A cluster needs Dask: python -m pip install ".[dask]"')) from error
        with distributed.Client(dask, timeout=20) as client:
            yield client.get_executor(pure=False), lambda: 2 * max(1, sum(client.nthreads().values()))
        return
    spawn = multiprocessing.get_context("spawn")
    executor = ProcessPoolExecutor(workers, spawn, end_with_parent) if workers > 1 else ThreadPoolExecutor(1)
    try:
        yield executor, lambda: workers + (workers > 1)
    except BrokenProcessPool as error:
        raise MerikomiError(
            msg("A worker was stopped, perhaps for lack of memory. Run it again to resume.")
        ) from error
    finally:
        executor.shutdown(wait=False, cancel_futures=True)
