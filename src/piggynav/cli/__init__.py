"""The `piggynav` command. Each subcommand imports what it needs when it runs, so `--help` is instant."""

import argparse
import gc
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import piggynav
from piggynav.errors import PiggynavError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="piggynav",
        description=piggynav.__doc__,
        epilog="Exit status: 0 done, 1 a rule is broken or the work cannot be done, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"piggynav {piggynav.__version__}")
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND", required=True)

    def command(name: str, handler: str, summary: str, study: bool = False) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        sub.set_defaults(handler=handler)
        if study:
            sub.add_argument(
                "--study", type=Path, metavar="YAML", help="take the rules and settings from this study"
            )
            sub.add_argument(
                "--set",
                action="append",
                default=[],
                metavar="KEY=VALUE",
                help="change one setting, such as sites.encoding=cp1251",
            )
        return sub

    run = command("run", "run.run", "run a study, from any folder")
    run.usage = "piggynav run [STUDY.yaml] [snakemake's arguments]"
    run.epilog = "With no study it runs the default one. It uses all cores unless given --cores."

    init = command("init", "init.init", "write a study to edit")
    init.add_argument("folder", type=Path, metavar="DIR")

    for name in ("sites", "launches"):
        show = command(
            name, f"inspect.{name}", f"print a file of {name} as it was understood, as CSV", study=True
        )
        show.add_argument("file", type=Path, metavar="FILE")

    evaluate = command("evaluate", "judge.evaluate", "measure a constellation's coverage", study=True)
    evaluate.add_argument(
        "constellation",
        metavar="CONSTELLATION",
        help="a constellation.txt, design.nc, table, TLE, OMM or almanac, or shells in Walker "
        'notation with their altitudes in km, such as "53: 192/12/1 @1080 + 97: 66/6/1 @1080"',
    )
    size = evaluate.add_mutually_exclusive_group()
    size.add_argument("--radius-km", type=float, help="of a Walker pattern")
    size.add_argument("--altitude-km", type=float, help="of a Walker pattern, above the equator")
    evaluate.add_argument(
        "--star", action="store_true", help="spread a Walker pattern's planes over 180°, not 360°"
    )
    evaluate.add_argument("--match", metavar="PATTERN", help="keep the element sets whose names match")
    evaluate.add_argument("--life-years", metavar="YEARS", help="sample a life of so many years")
    evaluate.add_argument("--plot", type=Path, metavar="FILE.png", help="draw a map of the availability")
    evaluate.add_argument("--out", type=Path, metavar="CUBE.nc", help="store the DOP over site and time")

    verify = command("verify", "judge.verify", "check a submission against every rule", study=True)
    verify.add_argument("constellation", type=Path, metavar="CONSTELLATION")
    verify.add_argument("transfer", type=Path, metavar="TRANSFER")
    verify.add_argument("--launches", type=Path, metavar="FILE", help="needed unless --study names them")
    for sub in (evaluate, verify):
        sub.add_argument("--sites", type=Path, metavar="FILE", help="needed unless --study names them")
        sub.add_argument("--json", action="store_true", help="print one JSON object")
    _add_archive(commands)
    return parser


def _add_archive(commands: argparse._SubParsersAction) -> None:
    archive = commands.add_parser(
        "archive", help="check, verify, report on, unpack or compare a study's archive.nc"
    )
    actions = archive.add_subparsers(title="actions", metavar="ACTION", required=True)
    for name, summary in (
        ("check", "test every value against its checksum"),
        ("verify", "judge the designs again, by the archive's own rules and inputs"),
        ("report", "draw the report again"),
        ("unpack", "write out the results, the input files and the study"),
        ("compare", "list what differs between two archives; exit 1 if anything does"),
    ):
        action = actions.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        action.set_defaults(handler=f"archive.{name}")
        action.add_argument("archive", type=Path, metavar="ARCHIVE.nc")
        if name == "compare":
            action.add_argument("other", type=Path, metavar="OTHER.nc")
        if name in ("report", "unpack"):
            action.add_argument("folder", type=Path, metavar="DIR", help="a new or empty folder")


def main(argv: Sequence[str] | None = None) -> int:
    gc.set_threshold(100_000)  # imports and long tables make many objects, and hardly any garbage
    is_the_program = argv is None
    argv = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    passed_on = argv[1:] if argv[:1] == ["run"] and argv[1:] not in (["-h"], ["--help"]) else []
    arguments = _parser().parse_args(argv[: len(argv) - len(passed_on)])
    arguments.rest, arguments.is_the_program = passed_on, is_the_program
    logging.basicConfig(format="piggynav: warning: %(message)s", level=logging.WARNING)
    module, _, function = arguments.handler.partition(".")
    try:
        code = getattr(importlib.import_module(f"piggynav.cli.{module}"), function)(arguments)
        sys.stdout.flush()
    except PiggynavError as error:
        print(f"piggynav: {error}", file=sys.stderr)
        return error.exit_code
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    return int(code)
