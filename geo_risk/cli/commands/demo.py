"""`geo-risk demo`."""

from argparse import ArgumentParser, Namespace

from geo_risk.cli.command import Command
from geo_risk.cli.running import add_run_arguments, run_study
from geo_risk.common.bundled import bundled_folder


def _add_arguments(parser: ArgumentParser) -> None:
    names = sorted(path.parent.name for path in bundled_folder("layers").glob("*/study.toml"))
    parser.add_argument(
        "name",
        nargs="?",
        default="town",
        type=lambda name: name.replace("-", "_"),
        choices=names,
        metavar="NAME",
        help=f"{', '.join(names)} (default: town)",
    )
    add_run_arguments(parser)


def _run(options: Namespace) -> int:
    return run_study(bundled_folder("layers") / options.name / "study.toml", options)


COMMAND = Command("demo", "run a bundled example", _add_arguments, _run)
