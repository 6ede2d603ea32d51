"""The examples of the README and of the pages on the main job run as they are written."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import sqlalchemy as sa

import tirage
from tests.postgres_server import find_programs
from tests.support import current, register
from tirage.cli.main import app

ROOT = Path(__file__).parents[1]


def blocks(page, language, heading=None):
    text = (ROOT / page).read_text(encoding="utf-8")
    if heading:
        text = text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    register(2000).to_csv("register.csv", index=False)
    path = os.pathsep.join([str(Path(sys.executable).parent), str(find_programs()), os.defpath])

    def run(script, **settings):
        env = os.environ | {"PATH": path, "TIRAGE_NO_PREFECT": "1"} | settings
        done = subprocess.run(["bash", "-ec", script], env=env, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


def test_the_readme(shell, tmp_path):
    assert "The store is verified" in shell(blocks("README.md", "sh")[1])
    assert {"sample.xlsx", "report.html"} <= {path.name for path in tmp_path.iterdir()}
    names = {}
    exec(blocks("README.md", "python")[0], names)
    assert names["pairs"].shape == (3, 3)
    assert len(names["addresses"]) == names["run"]["sample_size"]


@pytest.mark.slow
def test_the_runbook(shell, tmp_path):
    (tmp_path / "design.toml").write_text('[source]\nfile = "register.csv"\n')
    headings = ["When a draw stops", "Backup and restore"]
    script = "".join(blocks("docs/operations.md", "sh", heading)[0] for heading in headings)
    assert shell(script).count("The store is verified") == 1
    assert current("sqlite:///restored.db", 2027) == current("sqlite:///tirage.db", 2027)


def test_the_runbooks_postgresql_backup(shell, new_postgres):
    census, restored = new_postgres(), new_postgres()
    tirage.import_frame("register.csv", db=census)
    tirage.draw(2027, db=census)
    url, target = sa.make_url(census), sa.make_url(restored).database
    script = blocks("docs/operations.md", "sh", "Backup and restore")[1]
    script = re.sub(r"census$", url.database, script, flags=re.M).replace("restored", target)
    server = {"PGHOST": url.host, "PGPORT": str(url.port or 5432), "PGUSER": url.username}
    output = shell(f"dropdb {target}\n{script}", **server, PGPASSWORD=url.password or "")
    assert "The store is verified" in output
    assert current(restored, 2027) == current(census, 2027)


def test_the_interface_page(shell):
    exec(blocks("docs/interface.md", "python")[0], {})
    page = (ROOT / "docs/interface.md").read_text(encoding="utf-8")
    for command in app.registered_commands:
        assert f"`{command.name or command.callback.__name__}`" in page


def test_the_design_page_gives_every_key_with_its_default():
    page = (ROOT / "docs/design-file.md").read_text(encoding="utf-8")
    example = tirage.load_design(tomllib.loads(blocks("docs/design-file.md", "toml")[0]))
    assert example.rotation.skipped_years == [2021]
    for name, section in tirage.Design():
        text = page.partition(f"## [{name}]")[2].partition("\n## ")[0]
        for key, default in section:
            assert f"`{key}" in text
            if row := re.search(rf"^\| `{key}` \|(?: `(.*?)`)? \|", text, re.M):
                assert (row[1] and tomllib.loads(f"v = {row[1]}")["v"]) == default


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda path: path.name
)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file(), file
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]
