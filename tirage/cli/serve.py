"""`tirage serve`: the yearly schedule and the operator's corrections, as Prefect deployments."""

import os
import re
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tirage.cli.options import Db
from tirage.cli.orchestration import DaskAddress, Workers, load_prefect, print_warnings
from tirage.cli.output import say, warn
from tirage_pipeline.execution.progress import listening
from tirage_schemas.errors import InputError

if TYPE_CHECKING:
    from tirage_flows.servers.own_server import OwnServer
    from tirage_pipeline.execution.runner import Cluster
    from tirage_schemas.design import Design

DEFAULT_PORT = 4200


def serve(
    design: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: design.toml, if it is there.")
    ] = None,
    start_server: Annotated[
        bool, typer.Option("--start-server", help="Run a Prefect server too, on this machine.")
    ] = False,
    port: Annotated[
        int | None,
        typer.Option(min=1, max=65535, metavar="N", help=f"Its port. Default: {DEFAULT_PORT}."),
    ] = None,
    server_home: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Its records. Default: tirage-prefect, by the design."),
    ] = None,
    name: Annotated[str, typer.Option(help="Of the deployments: one name a store.")] = "tirage",
    workers: Workers = None,
    dask: DaskAddress = None,
    db: Db = None,
) -> None:
    """Draw each year on the design's schedule, and take reruns and amendments from Prefect."""
    from tirage_flows.servers.own_server import bypass_proxy_for_loopback, lasting_server
    from tirage_pipeline.execution.runner import Cluster
    from tirage_pipeline.store.database import store_url
    from tirage_schemas.design_file import load_design

    if not start_server and (port or server_home):
        raise InputError("--port and --server-home describe the server of --start-server.")
    if not re.fullmatch(r"[\w-]+", name):
        raise InputError(f'--name takes letters, digits and dashes, not "{name}".')
    if design is None and Path("design.toml").is_file():
        design = Path("design.toml")
    loaded = load_design(design)
    cluster = Cluster(store_url(db), workers, dask)
    cluster.check()
    print_warnings()
    bypass_proxy_for_loopback()
    with ExitStack() as stack:
        own_server = None
        if start_server:
            home = server_home or (design.parent if design else Path()) / "tirage-prefect"
            own_server = lasting_server(home, port or DEFAULT_PORT)
            stack.callback(own_server.stop)
            # Prefect reads these when it is imported, here and in each flow run.
            os.environ.update(own_server.client_settings)
        load_prefect()
        _serve(design, loaded, cluster, name, own_server)
    say("Stopped serving.")


def _serve(
    design_file: Path | None,
    design: "Design",
    cluster: "Cluster",
    name: str,
    own_server: "OwnServer | None",
) -> None:
    from tirage_flows.schedule.alerts import alert_address
    from tirage_flows.schedule.deployments import deployments, next_draw_in_words
    from tirage_flows.schedule.serving import Service

    address = alert_address(design.schedule)
    served = deployments(name, design_file, design.schedule, cluster)
    if own_server:
        own_server.wait_for_url()
    url = _require_server(next_draw_in_words(design.schedule))
    _check_next_draw(design, cluster.db)
    service = Service(design.schedule, cluster.db, own_server)
    service.register(served, name, address)

    names = ", ".join(f"{deployment.flow_name}/{name}" for deployment in served)
    say(f"Serving {names} for {cluster.db}.")
    say(f"Prefect: {url.removesuffix('/api')}")
    say(f"Design: {design_file or 'the default schedule, and the design of the latest frame'}.")
    say(next_draw_in_words(design.schedule))
    if not address:
        warn("Nobody will hear of a failed draw: set TIRAGE_ALERT_URL, or [schedule] alert_url.")
    with listening(lambda *_: None):  # Serving never ends, so it has no progress to show.
        service.run()


def _require_server(next_draw: str) -> str:
    """Prefect would serve on a temporary server without a word, and never run anything."""
    from tirage_flows.servers.connection import configured_server, require_answer
    from tirage_schemas.connections import conceal

    remedy = (
        "Pass --start-server. Or run `prefect server start` yourself, as docs/operations.md "
        f"describes, and set PREFECT_API_URL to its address.\n{next_draw}"
    )
    url = configured_server()
    if not url:
        raise InputError(f"A schedule needs a Prefect server, and none is configured.\n{remedy}")
    require_answer(remedy)
    return conceal(url)


def _check_next_draw(design: "Design", db: str) -> None:
    """A wrong store or source should show now, and not next September."""
    from tirage_pipeline.frames.plan import source_of
    from tirage_pipeline.store.database import Store

    with Store(db) as store:
        if not store.exists:
            warn(f"There is no store at {db} yet. The first import will make it.")
    if design.source.is_set:
        source_of(design)
    else:
        warn("The design has no [source]: each year will be drawn from the latest imported frame.")
