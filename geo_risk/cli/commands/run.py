"""`geo-risk run`."""

from argparse import ArgumentParser, Namespace

from geo_risk.cli.command import Command
from geo_risk.cli.running import add_run_arguments, add_study_argument, run_study


def _add_arguments(parser: ArgumentParser) -> None:
    add_study_argument(parser)
    add_run_arguments(parser)


def _run(options: Namespace) -> int:
    return run_study(options.study, options)


COMMAND = Command("run", "map the risk of a study, count who is exposed, and judge it", _add_arguments, _run)
