"""Table 3 of Chauvet (2012), computed from its Table 2."""

from tirage_pipeline.comparison.documents import PaperDocument
from tirage_sampling.designs.criteria import design_effect

TABLE_2 = {
    "y1": (10, 10, 10, 15, 45, 45, 50, 50, 60, 60, 60, 65),
    "y2": (15, 45, 10, 60, 60, 50, 45, 65, 10, 50, 10, 60),
    "y3": (10, 45, 60, 15, 50, 65, 10, 50, 60, 10, 45, 60),
}
_DESIGNS = {
    "SYS": ("systematic", None),
    "CMC25": ("markov_chain", 0.25),
    "CMC50": ("markov_chain", 0.5),
    "CMC75": ("markov_chain", 0.75),
    "OPS": ("ordered_pivotal", None),
}


def compare_paper() -> PaperDocument:
    """Compute Table 3 of Chauvet (2012) from the twelve units of its Table 2.

    Returns:
        The exact design effects of five designs, for three variables and n = 2 and 4.
    """
    return {
        "population": {name: list(y) for name, y in TABLE_2.items()},
        "design_effects": [
            {
                "label": label,
                "design": design,
                "rho": rho,
                "n": n,
                "variable": name,
                "design_effect": design_effect(y, n, design, rho),
            }
            for label, (design, rho) in _DESIGNS.items()
            for n in (2, 4)
            for name, y in TABLE_2.items()
        ],
    }
