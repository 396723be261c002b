"""Keeps a results folder true to its study, and the user's files in it safe.

Before the first job starts, every result that the run will replace is moved to a folder under `outdated.d`,
and so is every one that the study no longer has. However the run ends, what is left in place is current.
If it ends well, the results that it replaced are deleted. Anything else in the way stops the run untouched.
"""

import contextlib
import os
import shutil
import time
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path

from piggynav.atomic import checksum_file, matches_its_checksum, write_text
from piggynav.errors import InputError, PiggynavError
from piggynav.formats.stored import report_files
from piggynav.formats.stored.layout import ResultsLayout
from piggynav.runner.engine import DueJob
from piggynav.runner.scratch import remove_scratch
from piggynav.runner.study_record import StudyRecord

_MOST_NAMED = 6  # files in a message
_NOTICE = "OUTDATED.txt"


class ResultsFolder:
    def __init__(
        self,
        layout: ResultsLayout,
        record: StudyRecord,
        cases: Collection[str],
        fronts: Collection[str],
        inputs: Iterable[Path],
        replaces_another: bool,
    ) -> None:
        """`fronts` are the designs that have one. `inputs` are the files that the study reads, apart from any
        that one of its designs makes."""
        self.layout, self._record, self._cases, self._fronts = layout, record, cases, fronts
        self._inputs, self._replaces_another = {path.resolve() for path in inputs}, replaces_another
        self._aside = layout.file("outdated")  # this run's own folder in it, once something is moved
        self._replaced: set[Path] = set()  # each where it lay before it was moved
        self._kept: set[Path] = set()

    def prepare(self, jobs: Sequence[DueJob], planned: Collection[Path], only_claim: bool = False) -> None:
        """For a run that must do these `jobs`, and that looks at the `planned` files but at no others."""
        earlier = StudyRecord.read(self.layout)
        taken_over = earlier is None or earlier.is_of_another_study(self._record)
        if earlier and taken_over and not self._replaces_another:
            self._refuse_a_study_that_is_there(earlier)
        if not only_claim:
            of_the_report = report_files.written_files(self.layout)
            written = (path for job in jobs for path in self._written_by(job, of_the_report))
            due = set(filter(os.path.lexists, written))
            self._refuse_clashes(due, of_the_report, jobs)

            beyond = set(self._beyond_the_run(earlier, jobs, of_the_report)) - set(planned)
            others = {path for path in beyond if _is_ours(path, of_the_report)} | set(self._dropped())
            others = {path for path in others if path.resolve() not in self._inputs}
            # Results that may be another study's are never deleted unasked.
            self._replaced = set() if taken_over and not self._replaces_another else due
            self._kept = (others | due) - self._replaced
            remove_scratch(self.layout, self._record.designs, self._cases)
            self._move_aside(self._replaced | self._kept)
            if self.layout.file("report") in due | others:
                shutil.rmtree(self.layout.file("copies"), ignore_errors=True)
        if earlier != self._record:
            self.layout.file("stamps").mkdir(exist_ok=True)
            self._record.write(self.layout)

    def finish(self, succeeded: bool) -> str:
        """What to tell the user of the results that were moved, if any. It is said only once."""
        replaced, kept, self._replaced, self._kept = self._replaced, self._kept, set(), set()
        if not succeeded:
            kept |= replaced
        elif replaced:
            moved = map(self._moved, _with_checksums(replaced))
            _delete([*moved, *([] if kept else [self._aside / _NOTICE])], self.layout.root)
        if not kept:
            return ""
        return f"Earlier results that are not current are set aside in {self._aside}: {self._listed(kept)}."

    # What is in the way

    def _refuse_a_study_that_is_there(self, earlier: StudyRecord) -> None:
        other = earlier.file and Path(os.path.relpath((self.layout.root.resolve() / earlier.file).resolve()))
        has_results = any(self.layout.file("design", name).exists() for name in earlier.designs)
        if other and other.exists() and has_results:
            raise InputError(
                self.layout.root,
                None,
                f"it holds the results of another study, {other}. Name another folder, as with "
                "`--config results_dir=other`. To replace them on purpose, add "
                "`--config replace_results=true`",
            )

    def _written_by(self, job: DueJob, of_the_report: set[Path]) -> list[Path]:
        """Its outputs, and the results that go with them but that Snakemake does not know of."""
        layout = self.layout
        if job.stage == "write_report":
            return [*report_files.possible_files(layout, self._record.designs), *of_the_report]
        if job.stage == "plan_manifest":
            return [*job.outputs, *layout.transfers_on_disk(job.subject)]
        if job.stage == "assess_front":
            return [*job.outputs, *layout.front_on_disk(job.subject)]
        if job.stage == "run_case":
            return _results_in(layout.case(job.subject))
        return [] if job.stage == "retrieve_input" else list(job.outputs)

    def _refuse_clashes(self, due: set[Path], of_the_report: set[Path], jobs: Sequence[DueJob]) -> None:
        for path in sorted(due):
            if path.resolve() in self._inputs:
                cause = "the study reads it, and a result would replace it"
                raise InputError(path, None, f"{cause}; move it, or name another results_dir")
        clashes = sorted(path for path in due if not _is_ours(path, of_the_report))
        if not self.layout.file("stamps").exists():  # no job has run here, so no log is ours
            clashes += [path for job in jobs for path in job.records if path.exists()]
        if clashes:
            more = f" The same goes for {self._listed(clashes[1:])}." if clashes[1:] else ""
            remedy = "Move or delete it, or name another results_dir."
            raise InputError(clashes[0], None, f"{report_files.NOT_OURS}. {remedy}{more}")

    # What no longer follows from the study

    def _beyond_the_run(
        self, earlier: StudyRecord | None, jobs: Sequence[DueJob], of_the_report: set[Path]
    ) -> Iterator[Path]:
        """A run that is asked for one file would leave these standing, though the study has changed."""
        layout, now = self.layout, self._record
        before = earlier.designs if earlier else {}
        for name in (name for name, state in now.designs.items() if state != before.get(name)):
            if any(layout.file("design", name) in job.outputs for job in jobs):
                yield from layout.design_files(name)
            yield layout.file("verdict", name)
        if now.designs != before:
            yield from (layout.file("summary"), layout.file("archive"), *of_the_report)
        if not earlier or (now.designs, now.trade) != (earlier.designs, earlier.trade):
            yield from (layout.file("trades"), layout.file("trades_csv"))

    def _dropped(self) -> Iterator[Path]:
        """The results, logs and stamps of each design and case that ran here, and that the study has lost."""
        layout = self.layout
        for stamp in layout.file("stamps").glob("*.*.*"):
            stage, subject = stamp.name.rpartition(".")[0].split(".", 1)
            satellite = 0
            if stage == "run_case" and subject not in self._cases:
                results = _results_in(layout.case(subject))
            elif stage == "summarise_trades" and not self._cases:
                results = [layout.file("trades"), layout.file("trades_csv")]
            elif stage == "assess_front" and subject in self._record.designs and subject not in self._fronts:
                results = [
                    layout.file(kind, subject) for kind in ("front", "front_csv")
                ] + layout.front_on_disk(subject)
            elif stage != "run_case" and subject and subject not in self._record.designs:
                satellite = int(stamp.suffix[1:])
                results = [layout.transfer(subject, satellite)] if satellite else layout.design_files(subject)
            else:
                continue
            yield from filter(matches_its_checksum, results)
            job = (stage, subject, satellite)
            yield from filter(Path.exists, (stamp, layout.log(*job), layout.benchmark(*job)))

    # Moving and deleting

    def _move_aside(self, paths: set[Path]) -> None:
        if not paths:
            return
        today = time.strftime("%Y-%m-%d", time.gmtime())
        folders = (self.layout.file("outdated") / f"{today}.{number}" for number in count(1))
        self._aside = next(folder for folder in folders if not folder.exists())
        write_text(self._aside / _NOTICE, "These results are not current. A later run set them aside.\n")
        try:
            for path in filter(Path.exists, _with_checksums(paths)):
                self._moved(path).parent.mkdir(parents=True, exist_ok=True)
                shutil.move(path, self._moved(path))
        except OSError as error:
            raise PiggynavError(f"cannot move {path} to {self._aside}: {error.strerror}") from error
        _remove_empty_folders(paths, self.layout.root)

    def _moved(self, path: Path) -> Path:
        return self._aside / path.relative_to(self.layout.root)

    def _listed(self, paths: Iterable[Path]) -> str:
        """The files that give an answer, by name, and then every other file or folder at the top."""
        paths, layout = sorted(paths), self.layout
        answers = [layout.file(kind) for kind in ("report", "summary", "trades_csv")]
        answers += [layout.file("verdict", name) for name in self._record.designs]
        names = [str(path.relative_to(layout.root)) for path in answers if path in paths]
        for top, *inner in (path.relative_to(layout.root).parts for path in paths):
            if top not in (".stamps", "logs", "benchmarks"):
                names.append(f"{top}/" if inner else top)
        names = list(dict.fromkeys(names)) or ["logs/"]
        return ", ".join(names[:_MOST_NAMED]) + (" and more" if names[_MOST_NAMED:] else "")


def _results_in(case: ResultsLayout) -> list[Path]:
    designs = [folder.name for folder in case.root.glob("*/")]
    return [*case.study_files(), *(path for name in designs for path in case.design_files(name))]


def _is_ours(path: Path, of_the_report: set[Path]) -> bool:
    """Whether we wrote it, and it is unchanged."""
    if path in of_the_report or matches_its_checksum(path):
        return True
    if path.name != "archive.nc" or not path.is_file():
        return False
    from piggynav.formats.stored import netcdf  # slow to import. The archive holds its own checksums

    with contextlib.suppress(InputError), netcdf.opened(path):
        return True
    return False


def _with_checksums(paths: Iterable[Path]) -> list[Path]:
    return [each for path in sorted(paths) for each in (path, checksum_file(path))]


def _delete(paths: list[Path], root: Path) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()
    _remove_empty_folders(paths, root)


def _remove_empty_folders(paths: Iterable[Path], root: Path) -> None:
    """Those that held these files, under `root`."""
    folders = {folder for path in paths for folder in path.parents if folder.is_relative_to(root)} - {root}
    for folder in sorted(folders, reverse=True):
        with contextlib.suppress(OSError):
            folder.rmdir()
