"""`tirage serve`: the yearly schedule and the operator's rerun, as Prefect deployments."""

from pathlib import Path
from typing import Annotated

import typer

from tirage.cli.options import Db
from tirage.cli.orchestration import DaskAddress, Workers
from tirage.cli.output import say, warn


def serve(
    design: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: design.toml, if it is there.")
    ] = None,
    name: Annotated[str, typer.Option(help="Of both deployments: one name a store.")] = "tirage",
    workers: Workers = None,
    dask: DaskAddress = None,
    db: Db = None,
) -> None:
    """Serve the annual draw, on the design's schedule, and the rerun. Needs a Prefect server."""
    from tirage_flows import serving
    from tirage_pipeline.execution.clusters import Cluster
    from tirage_pipeline.store.database import Store, store_url
    from tirage_schemas.design_file import load_design

    if design is None and Path("design.toml").is_file():
        design = Path("design.toml")
    loaded, cluster = load_design(design), Cluster(store_url(db), workers, dask)
    cluster.check()
    serving.check_ready(loaded, name)
    with Store(cluster.db):  # A wrong store should show now, and not next September.
        pass
    if not loaded.source.is_set:
        warn("The design has no [source]: each year will be drawn from the latest imported frame.")
    say(f"Serving tirage-annual-draw/{name} and tirage-rerun/{name} for {cluster.db}.")
    say(f"Design: {design or 'the default schedule, and the design of the latest frame'}.")
    say(serving.next_draw_in_words(loaded.schedule))
    serving.serve(design, loaded.schedule, cluster, name)
