"""`geo-risk verify`."""

from argparse import ArgumentParser, Namespace

from geo_risk.cli.command import Command

VALUE_MISSED = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--markdown", action="store_true", help="print Markdown, as on the manual's validation page")


def run(options: Namespace) -> int:
    from geo_risk.cli.console import print_json, print_table
    from geo_risk.validation import tables
    from geo_risk.validation.published import published_cases

    checked = [(case, case.compare()) for case in published_cases()]
    if options.json:
        print_json(tables.document(checked))
    elif options.markdown:
        print(tables.markdown(checked, options.lang))
    else:
        for case, rows in checked:
            print(case.title, tables.origin(case).render(options.lang), sep="\n")
            print_table(tables.headings(case), map(tables.cells, rows), options.lang)
            print(*tables.remarks(case), "", sep="\n")
        print(tables.summary(checked).render(options.lang))
    return VALUE_MISSED if tables.missed(checked) else 0


COMMAND = Command("verify", "print published values and field trials beside ours", add_arguments, run)
