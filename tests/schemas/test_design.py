from datetime import UTC, datetime

import pytest

from tirage import InputError, load_design


def test_every_fault_of_a_design_is_told_at_once(tmp_path):
    path = tmp_path / "design.toml"
    path.write_text(
        "groups = 5\n[strata]\nlarge_dwelings = 60\n[sample]\nmin_rate = 25\nfirst_year = 1\n"
        '[rotaton]\n[schedule]\ncron = "yearly"\ntimezone = "Paris"\n'
    )
    with pytest.raises(InputError) as refusal:
        load_design(path)
    for part in [
        "groups belongs under [rotation]",
        'large_dwelings is not a key. Did you mean "large_dwellings"?',
        "min_rate must be less than or equal to 1, not 25",
        "first_year belongs under [rotation]",
        '[rotaton] is not a section. Did you mean "rotation"?',
        "cron is not a cron expression",
        "timezone must be a time zone",
    ]:
        assert part in str(refusal.value)


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ({"sample": {"rate": 0.3, "dwelling_share": 0.4}}, "only one"),
        ({"sample": {"rate": float("nan")}}, "finite"),
        ({"rotation": {"groups": True}}, "integer"),
        ({"source": {"url": "sqlite:///r.db"}}, "table or query"),
        ({"source": {"table": "t"}}, "need url"),
        ({"address_types": {"large": ["G"], "new": ["g"]}}, "two types"),
    ],
)
def test_a_contradictory_design_is_refused(sections, cause):
    with pytest.raises(InputError, match=cause):
        load_design(sections)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_design_saved_on_windows_is_read(tmp_path, encoding):
    path = tmp_path / "design.toml"
    path.write_bytes('[source]\r\nfile = "é.csv"\r\n'.encode(encoding))
    assert load_design(path).source.file == str(tmp_path / "é.csv")


def test_a_skipped_year_delays_the_rotation():
    rotation = load_design({"rotation": {"skipped_years": [2021, 2021, 1999]}}).rotation
    assert [rotation.group_of(year) for year in range(2018, 2025)] == [5, 1, 2, None, 3, 4, 5]


def test_the_survey_year_follows_the_time_zone():
    new_year_in_paris = datetime(2026, 12, 31, 23, tzinfo=UTC)
    assert load_design().schedule.survey_year(new_year_in_paris) == 2028
    london = load_design({"schedule": {"timezone": "Europe/London", "years_ahead": 0}})
    assert london.schedule.survey_year(new_year_in_paris) == 2026
