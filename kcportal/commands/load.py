import shlex
import sys
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path

from kcportal.cli import CommandError

from . import analyse
from ._console import one_line, warn
from ._inputs import read_assigned, read_correlations, read_links, read_options, read_results

HELP = "Make a comparison that was run elsewhere from its table of results."
NEEDS_SITE = True


def add_arguments(parser: ArgumentParser) -> None:
    about = parser.add_argument_group("comparison")
    about.add_argument("--name", metavar="ID", required=True, help="its identifier")
    about.add_argument("--title", metavar="TEXT", default="", help="its title")
    about.add_argument("--quantity", metavar="TEXT", default="", help="what was measured")
    about.add_argument("--unit", metavar="U", default="", help="the unit of the values, if the table does not give it")
    about.add_argument(
        "--linked-to", metavar="ID", default="", help="with --link: the earlier comparison, for the report to cite"
    )
    analyse.add_arguments(parser)


def run(arguments: Namespace) -> None:
    from kcportal.comparisons.protocol import Method
    from kcportal.portal.loading import LoadedTable, load_comparison
    from kcportal.submissions.files.held import HeldFile

    if arguments.linked_to and not arguments.link:
        raise CommandError("--linked-to only names the earlier comparison. Give its link table too, with --link FILE.")
    analyse.check_outputs(arguments)
    results = read_results(arguments)
    if not arguments.pilot:
        labs = ", ".join(LoadedTable(results).labs)
        raise CommandError(
            f"Name the pilot laboratory with --pilot LAB. The table has {one_line(labs)}. A host needs no result."
        )
    options = asdict(read_options(arguments, pilot=arguments.pilot if arguments.difference else None))
    del options["pilot"]  # a comparison keeps its pilot in the list of laboratories
    method = Method(**options)

    table = LoadedTable(
        results,
        read_links(arguments, results, arguments.unit),
        read_assigned(arguments, results, arguments.unit),
        read_correlations(arguments),
    )
    pilot = table.find_pilot(arguments.pilot, may_be_host=not arguments.difference)
    if pilot not in table.labs:
        warn(f"{pilot} has no results, so it is loaded as the host. The table has {', '.join(table.labs)}.")
    files = (arguments.results, *arguments.certificates, arguments.link, arguments.assigned, arguments.correlations)
    paths = [Path(word) for word in files if word and word != "-"]
    comparison = load_comparison(
        None,
        table,
        identifier=arguments.name,
        pilot=arguments.pilot,
        method=method,
        title=arguments.title,
        quantity=arguments.quantity,
        unit=arguments.unit,
        linked_to=arguments.linked_to,
        sources=[HeldFile(path.name, path.read_bytes()) for path in paths],
        warn=warn,
    ).comparison

    if arguments.guide or arguments.json or arguments.plot or arguments.out:
        analyse.give_outputs(arguments, comparison.evaluations.get().outcome)

    console = sys.stderr if arguments.json else sys.stdout  # a program reads the JSON, so that stands alone
    laboratories = len(table.labs)
    exclusions = comparison.exclusions.count()
    print(
        f"Loaded {comparison}: {len(results.rows)} results of {laboratories} laboratories, {exclusions} excluded.",
        file=console,
    )
    print(f"Next: kcportal report {shlex.quote(comparison.identifier)} --out draft.pdf", file=console)
