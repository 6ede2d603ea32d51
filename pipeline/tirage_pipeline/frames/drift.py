"""How far a frame's municipalities have moved from what was known of them."""

from collections.abc import Mapping

from tirage_schemas.words import counted


def drift(before: Mapping[str, int], now: Mapping[str, int], limit: float) -> dict[str, str]:
    """A sentence for each municipality that vanished, or whose dwellings moved past `limit`."""
    found = {}
    for municipality, old in sorted(before.items()):
        new = now.get(municipality)
        if new is None:
            sentence = f"has vanished; it had {counted(old, 'dwelling')}."
        elif new != old and (not old or abs(new - old) / old > limit):
            change = f" ({(new - old) / old:+.1%})" if old else ""
            sentence = f"went from {old:,} to {counted(new, 'dwelling')}{change}."
        else:
            continue
        found[municipality] = f"{municipality} {sentence}"
    return found
