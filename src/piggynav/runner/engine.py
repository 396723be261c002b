"""The one adapter between piggynav and the parts of Snakemake that have no public interface.

Everything else uses the Snakefile's documented directives, the command line and the logger plugin interface.
tests/runner/test_engine.py holds each of these to the installed Snakemake.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

STATE = Path(".snakemake")  # Snakemake's own folder, in the working directory
_USUAL_RATE_LIMIT = (100, 1)  # jobs, and seconds
_CHANGED_PARAMS = re.compile(r"Params have changed since last execution.*", re.DOTALL)


class Engine:
    """Made at the top of the Snakefile, from its `workflow`. Only the settings can be read that early:
    Snakemake chooses its executor after it has read the rules."""

    def __init__(self, workflow: Any) -> None:
        self._workflow, self._modifier = workflow, workflow.modifier
        self._earlier_rules = {rule.name for rule in workflow.rules}
        self._rules: list[Any] = []  # ours

    def command_line(self, config: Mapping[str, Any]) -> tuple[list[Path], dict[str, Any]] | None:
        """The files of --configfile and the values of --config, if `config` is made of nothing else.

        `config` does not say which folder a file's paths start from, and YAML 1.1 has changed its values.
        """
        given = self._workflow.config_settings
        return (list(given.configfiles), dict(given.config)) if config == given.overwrite_config else None

    def prefixed(self, path: Path) -> Path:
        """Where a rule's output lies, once a module's `prefix` is put before it."""
        return Path(self._modifier.modify_path(str(path), "output"))

    @property
    def is_main_process(self) -> bool:
        """False in a cluster's job, which reads the Snakefile again."""
        return bool(self._workflow.is_main_process)

    @property
    def executes(self) -> bool:
        """Whether this is the main process of a run that writes results, and not a dry run or a query."""
        workflow = self._workflow
        return self.is_main_process and workflow.executor_plugin is not None and not workflow.dryrun

    @property
    def local_cores(self) -> int | None:
        """The value of --cores, if the jobs are this process's own children."""
        workflow = self._workflow
        return workflow.resource_settings.cores if self.is_main_process and workflow.local_exec else None

    @property
    def submits_to_slurm(self) -> bool:
        return bool(self._workflow.executor_plugin.name == "slurm")

    @property
    def only_touches(self) -> bool:
        return bool(self._workflow.touch)

    @property
    def uses_conda(self) -> bool:
        return any(method.name == "CONDA" for method in self._workflow.deployment_settings.deployment_method)

    @property
    def is_up_to_date(self) -> bool:
        """For the end of a run: whether it came as far as running jobs, and left none undone."""
        workflow = self._workflow
        return workflow.scheduler is not None and not any(workflow.dag.needrun_jobs())

    @property
    def stops_short(self) -> bool:
        """Whether --until or --omit-from leaves some of the DAG out."""
        settings = self._workflow.dag_settings
        return bool(settings.until or settings.omit_from)

    def poll_the_slurm_queue(self) -> None:
        """Wherever `sacct` is installed the executor asks it, and waits for ever if it has no accounts."""
        self._workflow.executor_settings.status_command = "squeue"

    def lift_rate_limit(self) -> None:
        """Snakemake's own limit on the jobs started in a second, which a local run has no use for.

        Under a limit, each job that ends while others wait leaves a timer, which weighs all of those again
        every second. The run also waits for the last timer before it exits.
        """
        settings = self._workflow.scheduling_settings
        limit = self.executes and self.local_cores and settings.max_jobs_per_timespan
        if limit and (limit.max_jobs, limit.timespan) == _USUAL_RATE_LIMIT:
            settings.max_jobs_per_timespan = None

    def on_each_job(self, callback: Callable[["PlannedJob"], None]) -> None:
        """For the end of the Snakefile. The callback sees each job of our rules as it enters the DAG.

        That is before Snakemake takes its locks, and in a module too, whose `onstart` never runs.
        """

        def watch(rule: Any) -> Callable[[Any], list[str]]:
            def no_files(wildcards: Any) -> list[str]:
                callback(PlannedJob(self._workflow, rule, wildcards))
                return []

            return no_files

        self._rules = [
            rule
            for rule in self._workflow.rules
            if rule.name not in self._earlier_rules and rule.params.get("command")
        ]
        for rule in self._rules:
            rule.set_input(watch(rule))

    def before_any_job(self, callback: Callable[[list["DueJob"], set[Path]], None]) -> None:
        """For a callback of `on_each_job`. This one is called when the DAG is whole and locked, with our jobs
        that must run and with the outputs of all, even if there is nothing to do."""
        workflow = self._workflow
        lock = workflow.persistence.lock

        @contextmanager
        def lock_and_call() -> Iterator[None]:
            with lock():
                ours = [job for job in workflow.dag.jobs if job.rule in self._rules]
                due = [DueJob.of(job) for job in ours if workflow.dag.needrun(job)]
                callback(due, {Path(path) for job in ours for path in job.output})
                workflow.iocache.deactivate()  # the callback may have moved files
                yield

        workflow.persistence.lock = lock_and_call


class DueJob(NamedTuple):
    """A job that must run."""

    stage: str
    subject: str  # its design or its case, if it has one
    outputs: list[Path]
    records: list[Path]  # its log and its benchmark

    @classmethod
    def of(cls, job: Any) -> "DueJob":
        subject = job.wildcards.get("design") or job.wildcards.get("case") or ""
        records = [Path(path) for path in (*job.log, job.benchmark) if path]
        return cls(job.rule.params.get("stage"), subject, [Path(path) for path in job.output], records)


class PlannedJob:
    """A job in the DAG, which may or may not need to run."""

    def __init__(self, workflow: Any, rule: Any, wildcards: Any) -> None:
        self._workflow, self._rule, self.wildcards = workflow, rule, wildcards

    def param(self, name: str) -> Any:
        """As the rule gives it: a function is not called."""
        return self._rule.params.get(name)

    def force_unless_recorded_since(self, time: float) -> None:
        """Run it again, unless Snakemake has a later record of its own to judge by, as after --touch."""
        workflow, output = self._workflow, self._rule.output[0].apply_wildcards(self.wildcards)
        if any(trigger.name == "PARAMS" for trigger in workflow.rerun_triggers):
            record = workflow.persistence.metadata(output)
            if not record or (record.get("endtime") or 0.0) < time:
                workflow.dag.forcefiles.add(output)


def clear_locks(results: Path) -> None:
    """Remove Snakemake's locks on these results. `--unlock` would remove those of other live runs too."""
    for lock in (STATE / "locks").glob("*.lock"):
        files = lock.read_text(errors="replace").splitlines()
        if any(Path(file).resolve().is_relative_to(results.resolve()) for file in files):
            lock.unlink(missing_ok=True)


def short_reason(reason: str) -> str:
    """Snakemake's reason for a job, without the two copies of its settings that it would print."""
    return _CHANGED_PARAMS.sub("Its settings or its code changed", reason)
