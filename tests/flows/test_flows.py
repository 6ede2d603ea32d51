"""The flows, called from Python, on a real Prefect server."""

import inspect
import signal
from itertools import pairwise

import prefect
import pytest
import sqlalchemy as sa
from prefect.settings import PREFECT_API_URL, temporary_settings

import tirage
from tests.flows.parts import before_calling, mock_server, signal_during_garbage_collection
from tests.support import engine, join, register, sql, town, wait_for
from tirage_flows import current_run
from tirage_pipeline.execution.cancellation import Job
from tirage_pipeline.runs import batches, lifecycle
from tirage_schemas.findings import private

SECRET = "hunter2-s3cret"
STEPS = ["load", "validate", "stratify", "sort", "select", "store"]


def edges(api, flow_run_id, last):
    def tasks():
        found = api.of_flow_run("task_runs", flow_run_id)
        is_whole = all(task["state_type"] == "COMPLETED" for task in found)
        return is_whole and last in {task["name"] for task in found} and found

    found = wait_for(tasks, "the tasks")
    names = {task["id"]: task["name"] for task in found}
    return {
        (names[source["id"]], task["name"])
        for task in found
        for parameter, sources in task["task_inputs"].items()
        if parameter != "__parents__"
        for source in sources
    }


def test_a_draw_reads_as_the_pipeline(api, tmp_path):
    register().to_csv("register.csv", index=False)
    design = {"source": {"file": "register.csv"}}
    run = tirage.draw_flow(2025, design, seed=1, batch_size=80)
    plain = tirage.draw(2025, design, seed=1, db="plain.db")
    assert (run.keys(), run["result_hash"]) == (plain.keys(), plain["result_hash"])
    assert api.flow_run(run["flow_run_id"])["name"] == "draw-2025"

    importing = ["load register", "validate register", "store frame", "open run"]
    expected = {*pairwise(importing), *pairwise(STEPS), ("publish run", "summarise run")}
    for batch in ("batch 01004 to 2A004", "batch 75056"):
        expected |= {("open run", batch), (batch, "publish run")}
    assert edges(api, run["flow_run_id"], "summarise run") == expected | {
        ("open run", "publish run")
    }
    log = api.log(run["flow_run_id"])
    for found in ("Loaded 600 rows", "Validated", "Stratified", "Sorted", "Selected", "Published"):
        assert found in log
    assert "Run 1 (current): 2025" in api.of_flow_run("artifacts", run["flow_run_id"])[0]["data"]


@pytest.mark.parametrize("name", ["import_frame", "draw", "rerun", "amend"])
def test_a_flow_takes_every_argument_of_its_function(name):
    flow = getattr(tirage, f"{name.removesuffix('_frame')}_flow")
    taken = inspect.signature(flow.fn).parameters
    assert set(inspect.signature(getattr(tirage, name)).parameters) - {"output"} <= set(taken)
    assert all(field.get("description") for field in flow.parameters.properties.values())


def test_a_rerun_takes_what_the_plain_one_takes_and_its_preview_writes_nothing(api, drawn):
    before = drawn.read_bytes()
    design = tirage.Design()
    assert tirage.rerun_flow(1, "why", "01004", seed=2, design=design, dry_run=True)["dry_run"]
    assert tirage.import_flow(register(210), dry_run=True)["frame_id"] is None
    assert tirage.draw_flow(2026, dry_run=True)["run_id"] is None
    assert drawn.read_bytes() == before

    codes = (code for code in ["01004"])
    run = tirage.rerun_flow("1", "why", codes, seed="2", design={}, report_folder="reports")
    assert (run["seed"], run["municipalities"]) == (2, 1)
    assert run["report"].endswith("tirage-2025-run-2.html")
    assert api.flow_run(run["flow_run_id"])["name"] == "rerun-2025-of-run-1"


def test_a_refusal_is_one_message_without_cells_and_the_caller_gets_the_cells(api):
    register().assign(dwellings="Zola-street").to_csv("bad.csv", index=False)
    with pytest.raises(tirage.InputError, match="Zola-street"):
        tirage.import_flow("bad.csv")
    run = api.last_flow_run()
    assert run["state_type"] == "FAILED"
    assert "600 rows are invalid" in run["state"]["message"]
    log = api.log(run["id"])
    assert (log.count("rows are invalid"), "Traceback" in log) == (1, False)
    tasks = wait_for(lambda: api.of_flow_run("task_runs", run["id"]), "its tasks")
    assert all(task["run_count"] <= 1 for task in tasks)


def test_nothing_confidential_reaches_prefect_or_the_store(api, new_postgres, monkeypatch):
    def with_password(url):  # The test server trusts any password; one that checks has its own.
        parsed = sa.make_url(url)
        return parsed.set(password=parsed.password or SECRET).render_as_string(False)

    source = with_password(new_postgres())
    db = with_password(new_postgres())
    rows = join(register(20), town("01004", [1], address_id="door-77"))
    rows.to_sql("addresses", engine(source), index=False)
    tirage.import_flow(rows, db=db)
    tirage.import_flow.with_options(name="ours")(tirage.DatabaseSource(source, "addresses"), db=db)
    tirage.draw_flow(2025, {"source": {"url": source, "table": "addresses"}}, db=db)
    with pytest.raises(tirage.InputError, match="seed must be a whole number"):
        tirage.rerun_flow(1, "why", None, None, "not a seed", None, db)

    @prefect.flow
    def an_offices_own():
        tirage.import_flow(rows.assign(dwellings=rows["address_id"]), db=db)

    with pytest.raises(tirage.InputError, match="rows are invalid"):
        an_offices_own()
    cell = rows["address_id"].iloc[-1]
    ours = tirage.InputError(private(cell) + f" is wrong in {db}")
    for error in (ours, KeyError(f"{cell} is wrong in {db}")):

        def select(_batch, error=error):
            raise error

        monkeypatch.setattr(batches, "select", select)
        with pytest.raises(type(error), match="door-77"):
            tirage.rerun_flow(1, "why", seed=2, db=db)

    last = api.last_flow_run()["id"]
    wait_for(lambda: "FAILED" in str(api.of_flow_run("task_runs", last)), "the last task")
    kept = api.all_that_it_keeps().decode("latin-1")
    assert sa.make_url(db).database in kept
    assert "door-77" not in kept
    stored = sql(db, "SELECT design, source FROM frames UNION ALL SELECT design, reason FROM runs")
    assert sa.make_url(db).password not in kept + str(stored)


@pytest.mark.parametrize(
    ("code", "failures", "attempts", "state"),
    [("40001", 2, 3, "COMPLETED"), ("40001", 9, 3, "FAILED"), ("P0001", 9, 1, "FAILED")],
)
def test_only_a_transient_fault_of_a_batch_is_retried(
    api, postgres_url, monkeypatch, code, failures, attempts, state
):
    tirage.import_frame(register(20), db=postgres_url)
    sql(
        postgres_url,
        f"""CREATE SEQUENCE attempts;
        CREATE FUNCTION fail() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            IF nextval('attempts') <= {failures} THEN RAISE SQLSTATE '{code}'; END IF;
            RETURN NULL;
        END $$;
        CREATE TRIGGER fail BEFORE INSERT ON units EXECUTE FUNCTION fail()""",
    )
    monkeypatch.setenv("TIRAGE_RETRY_DELAYS", "0.1,0.1")
    assert tirage.draw_flow(2025, db=postgres_url, return_state=True).type.name == state
    assert sql(postgres_url, "SELECT last_value FROM attempts") == [(attempts,)]
    assert len(tirage.read_runs(postgres_url)) == (state == "COMPLETED")


def test_a_cancel_that_no_signal_delivers_still_stops_the_publication(api, drawn, monkeypatch):
    before_calling(
        monkeypatch, lifecycle, "publish", lambda: api.cancel(prefect.runtime.flow_run.id)
    )
    with pytest.raises(KeyboardInterrupt):
        tirage.rerun_flow(1, "why", seed=2)
    state = api.last_flow_run()["state"]
    assert (state["type"], state["message"]) == ("CANCELLED", "Cancelled. Nothing was published.")
    assert list(tirage.read_runs(drawn)["status"]) == ["current"]


def test_the_runners_signal_after_a_cancel_was_heard_is_no_crash(api, drawn, monkeypatch):
    monkeypatch.setattr(current_run, "is_deployed", lambda: True)
    before_calling(
        monkeypatch, lifecycle, "publish", lambda: api.cancel(prefect.runtime.flow_run.id)
    )
    signals = [signal.SIGTERM]
    before_calling(
        monkeypatch, Job, "what_was_stored", lambda: signals and signal.raise_signal(signals.pop())
    )
    before = signal.signal(signal.SIGTERM, lambda *_: None)
    try:
        with pytest.raises(KeyboardInterrupt):
            tirage.rerun_flow(1, "why", seed=2)
    finally:
        signal.signal(signal.SIGTERM, before)
    assert (signals, api.last_flow_run()["state_type"]) == ([], "CANCELLED")


def test_a_signal_that_python_drops_still_stops_a_flow(api, drawn, monkeypatch):
    before_calling(
        monkeypatch, lifecycle, "publish", lambda: signal_during_garbage_collection(signal.SIGTERM)
    )
    with pytest.raises(KeyboardInterrupt):
        tirage.rerun_flow(1, "why", seed=2)
    assert api.last_flow_run()["state"]["message"] == "Stopped by a signal. Nothing was published."
    assert list(tirage.read_runs(drawn)["status"]) == ["current"]


@pytest.mark.parametrize(
    ("status", "remedy"), [(401, "Set PREFECT_API_AUTH_STRING"), (404, "should end in /api")]
)
def test_a_server_that_will_not_have_us_is_a_refusal(drawn, status, remedy):
    with (
        mock_server(status) as server,
        temporary_settings({PREFECT_API_URL: server.url}),
        pytest.raises(tirage.InputError, match=remedy),
    ):
        tirage.draw_flow(2026, db=drawn)
