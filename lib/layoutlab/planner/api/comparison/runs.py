"""One run of a comparison, seen from outside: a worker times it, and then scores it."""

from typing import NamedTuple

from layoutlab.planner.api.comparison.methods import Method
from layoutlab.planner.api.comparison.scoring import ScoredRun, score
from layoutlab.planner.api.comparison.timing import Ending, HandedIn, grace_for, timed_run
from layoutlab.planner.api.dispatch import Crew
from layoutlab.planner.api.sweeps import FinishedRun, Job
from layoutlab.planner.api.workers import Overdue, Worker, WorkerLost

MOST_KEPT_BYTES = 200_000_000  # of one run's solutions
MOST_KEPT = 20_000


class Contest(NamedTuple):
    """What all runs of a comparison share."""

    time_limit: float
    crew: Crew

    def perform(self, job: Job) -> FinishedRun:
        """Make one run. A job's options are its `seed` and its `method`."""
        worker = self.crew.worker()
        try:
            return FinishedRun(job.key, self._scored_run(worker, job))
        except (WorkerLost, RuntimeError) as error:
            return FinishedRun(job.key, _failed(str(error)))

    def _scored_run(self, worker: Worker, job: Job) -> ScoredRun:
        method: Method = job.options["method"]
        inbox = _Inbox()
        arguments = (method, job.problem, job.options["seed"], self.time_limit, self.crew.cores)
        try:
            ending = worker.call(timed_run, *arguments, on_note=inbox.add)
        except Overdue:
            ending = Ending(self.time_limit + grace_for(self.time_limit))
        if ending.needs_new_worker:
            worker.kill()
        timing = {"seconds": ending.seconds, "stopping": ending.stopping, "paused": ending.paused}

        if ending.error:
            return _failed(ending.error, **timing)
        if not inbox.solutions:
            if ending.seconds > self.time_limit:
                return _failed(
                    f"no answer within the time limit of {self.time_limit:g} s", **timing
                )
            return _failed("the function returned nothing", **timing)
        scored = worker.call(score, job.kind, job.problem, inbox.solutions)
        scored["measures"] = {**scored["measures"], **timing}
        return scored


def _failed(error: str, **timing: object) -> ScoredRun:
    """It has no result, so it is not stored, and the next call tries it again."""
    return {"measures": {"feasible": False, "error": error, **timing}}


class _Inbox:
    """The solutions that a run hands in. If they are too many, every second older one goes."""

    def __init__(self) -> None:
        self.solutions: list[HandedIn] = []
        self._size = 0

    def add(self, handed_in: HandedIn) -> None:
        self.solutions.append(handed_in)
        self._size += len(handed_in.solution)
        if len(self.solutions) > MOST_KEPT or self._size > MOST_KEPT_BYTES:
            middle = len(self.solutions) // 2
            self.solutions = self.solutions[:middle:2] + self.solutions[middle:]
            self._size = sum(len(one.solution) for one in self.solutions)
