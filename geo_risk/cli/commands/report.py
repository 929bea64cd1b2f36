"""`geo-risk report`."""

from argparse import ArgumentParser, Namespace

from geo_risk.cli.command import Command
from geo_risk.cli.running import add_run_arguments, add_study_argument, run_study


def _add_arguments(parser: ArgumentParser) -> None:
    add_study_argument(parser)
    add_run_arguments(parser)


def _run(options: Namespace) -> int:
    options.export = [*options.export, "report"]
    return run_study(options.study, options)


COMMAND = Command("report", "run a study and write its calculation report: Word, HTML and Excel", _add_arguments, _run)
