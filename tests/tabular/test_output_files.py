import errno
import os

import pytest

from tirage_pipeline.tabular.output_files import whole_file
from tirage_schemas.errors import InputError


def test_the_file_appears_only_when_it_is_whole(tmp_path):
    target = tmp_path / "sample.csv"
    with whole_file(target) as temporary:
        temporary.write_text("rows")
        assert (temporary.parent, temporary.suffix) == (tmp_path, ".csv")
        assert not target.exists()
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(target, "rows")]


@pytest.mark.parametrize(
    ("fault", "raised", "message"),
    [
        (OSError(errno.ENOSPC, "No space"), InputError, "disk is full"),
        (OSError(errno.EACCES, "Denied"), InputError, "permission is denied"),
        (OSError(errno.EIO, "Input/output error"), OSError, "Input/output"),
        (KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
    ],
)
def test_a_failure_leaves_the_earlier_file_and_nothing_else(tmp_path, fault, raised, message):
    target = tmp_path / "sample.csv"
    target.write_text("earlier")
    with pytest.raises(raised, match=message), whole_file(target) as temporary:
        temporary.write_text("half")
        raise fault
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    ("name", "message"),
    [("absent/a.csv", "does not exist"), (".", "is a folder"), ("a" * 300, "too long")],
)
def test_an_impossible_target_is_refused_before_any_work(tmp_path, name, message):
    with pytest.raises(InputError, match=message), whole_file(tmp_path / name):
        pytest.fail("the work began")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")
def test_a_private_file_stays_private_and_a_link_stays_a_link(tmp_path):
    target, link = tmp_path / "2027.csv", tmp_path / "latest.csv"
    target.touch(0o600)
    link.symlink_to(target)
    with whole_file(link) as temporary:
        temporary.write_text("rows")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("rows", 0o600)
