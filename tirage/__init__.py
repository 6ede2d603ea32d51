"""The yearly address sample of a rolling census, by ordered pivotal sampling.

Only the names exported here are public. Each is loaded on first use, so that the samplers do not
bring in Prefect, nor the command line Numba.
"""

from importlib import import_module
from typing import Any

_EXPORTS = {
    "schemas.errors": ("InputError", "TirageError"),
    "schemas.design": ("Design",),
    "schemas.design_file": ("load_design",),
    "sampling.probabilities": ("inclusion_probabilities",),
    "sampling.pivotal": ("ordered_pivotal", "randomized_pivotal"),
    "sampling.markov": ("deville_systematic", "markov_chain"),
    "sampling.systematic": ("systematic",),
    "sampling.simple_random": ("simple_random",),
    "sampling.cube": ("cube",),
    "sampling.microstrata": ("microstrata",),
    "sampling.designs": ("joint_probabilities", "design_variance"),
    "sampling.simulation": ("simulate_joint_probabilities", "simulate_variance"),
    "sampling.entropy": ("entropy", "kl_divergence"),
    "reports.comparison": ("compare",),
    "reports.comparison_paper": ("compare_paper",),
    "sampling.criteria": ("design_effect", "max_design_effect", "eigenvalue_dispersion"),
    "store.sources": ("DatabaseSource",),
    "store.verification": ("verify",),
    "store.readers": (
        *("read_frames", "read_runs", "read_strata", "read_units", "read_sample"),
        *("read_current_sample", "read_joint_probabilities", "read_estimates"),
    ),
    "flows.importing": ("import_frame",),
    "flows.drawing": ("draw", "rerun"),
    "flows.prefect_flows": ("import_flow", "draw_flow", "rerun_flow", "annual_draw_flow"),
    "sampling.estimation": ("estimate_total",),
    "sampling.variance_methods": ("BiasedVarianceWarning",),
    "reports.estimates": ("estimate",),
    "reports.precision": ("precision",),
    "reports.handoff": ("export_replicates", "export_joint"),
    "reports.report": ("write_report",),
    "reports.export": ("export_sample",),
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("tirage")
    if name not in _HOMES:
        raise AttributeError(f"module 'tirage' has no attribute {name!r}")
    globals()[name] = getattr(import_module(_HOMES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
