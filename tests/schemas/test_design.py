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
        ({"sample": {"municipalities": {"01": {}}}}, '"01" needs exactly one'),
        ({"sample": {"municipalities": {"01": {"rate": 1, "sample_size": 9}}}}, "exactly one"),
        ({"sample": {"municipalities": {"01": {"rate": 60}}}}, '"01" rate must be less'),
        ({"sample": {"municipalities": {"01": {"rates": 1}}}}, 'Did you mean "rate"'),
        ({"sample": {"municipalities": {"01": 0.6}}}, "written like { rate = 0.6 }"),
        ({"sample": {"municipalities": {1004: {"rate": 1}}}}, "a code in quotes"),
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


def test_keys_that_are_off_leave_a_released_hash_alone():
    released = "9c3eb51bd30cbdc3e0cef7dab075498dad3e3574ea5b47dca051ab17e654154a"
    off = {"strata": {"take_oversized": False}, "sample": {"municipalities": {}}}
    assert load_design().sampling_hash() == load_design(off).sampling_hash() == released


@pytest.mark.parametrize(
    ("sections", "key", "value"),
    [
        ({"strata": {"take_oversized": True}}, "strata.take_oversized", "true"),
        ({"rotation": {"balance_districts": True}}, "rotation.balance_districts", "true"),
        (
            {"sample": {"municipalities": {"01": {"rate": 0.6}}}},
            "sample.municipalities.01.rate",
            0.6,
        ),
    ],
)
def test_a_key_that_is_used_moves_the_hash_and_is_told_both_ways(sections, key, value):
    design = load_design(sections)
    assert design.sampling_hash() != load_design().sampling_hash()
    assert design.differences(load_design()) == [f"{key} from unset to {value}"]
    assert load_design().differences(design) == [f"{key} from {value} to unset"]


def test_a_stored_design_with_a_rate_is_read_back():
    design = load_design({"sample": {"rate": 0.3, "municipalities": {"01": {"sample_size": 9}}}})
    assert load_design(design.model_dump()) == design


@pytest.mark.parametrize(
    "text",
    [
        "[columns]\nkeep = " + "[" * 5000 + "]" * 5000,
        "[columns]\nkeep = " + "[" * 200 + "]" * 200,
        "[columns.keep" + ".a" * 3000 + "]",
        "[rotation]\ngroups = " + "9" * 5000,
    ],
    ids=["deep", "less deep", "deep keys", "long number"],
)
def test_an_absurd_file_is_refused_in_a_few_words(tmp_path, text):
    path = tmp_path / "design.toml"
    path.write_text(text)
    with pytest.raises(InputError) as refusal:
        load_design(path)
    assert len(str(refusal.value)) < 300 + len(str(path))
