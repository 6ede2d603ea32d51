from benchmarks import coverage
from benchmarks.registers import in_frame_order
from tests.estimation.surveyed import register


def test_the_benchmark_tells_an_honest_estimator_from_a_biased_one():
    tallies = coverage.measure(in_frame_order(register()), ["dwellings", "cars"], samples=100)
    results = {case: tally.result() for (name, case), tally in tallies.items() if name == "cars"}
    assert abs(tallies["dwellings", "anchored_contrast"].result()[0] - 1) < 1e-9
    assert tallies["dwellings", "calibrated"].result() is None
    assert not coverage.misses([coverage.Row("cars", 0, results)])
    biased = {"anchored_contrast": results["sen_yates_grundy"]}
    assert len(coverage.misses([coverage.Row("cars", 0, biased)])) == 2
