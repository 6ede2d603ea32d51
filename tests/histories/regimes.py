"""Which addresses each frame must count in full, and which groups it must keep.

Under [small_municipalities] the register gives no groups, and Tirage deals them. The model cannot
know what chance will give, so it reads the groups from the frame, and holds them to the rules.
"""

from collections import defaultdict
from typing import NamedTuple

from tests.histories.country import Register, codes_of, within

BELOW_DWELLINGS = 14


class Frame(NamedTuple):
    asked: tuple
    """The register and the design, by which a repeated import is known."""
    addresses: Register
    skipped_years: list[int]
    rules: dict
    """The design's [small_municipalities]."""
    counted: frozenset[str] = frozenset()
    """The ids of the addresses that are counted in full."""
    changed: frozenset[str] = frozenset()
    """The municipalities that it gives another regime."""

    def part(self, key):
        """The group in which an address is counted, or 0 if it is sampled."""
        return self.addresses[key].rotation_group if key in self.counted else 0

    def named(self, code):
        lists = (regime for regime in ("counted", "sampled") if code in self.rules.get(regime, ()))
        return next(lists, None)


def as_dealt(frame, rows, document, earlier):
    """`frame` with the groups and regimes of its `rows`, given the `earlier` frames that stand."""
    groups = dict(zip(rows.address_id, rows.rotation_group.tolist(), strict=True))
    frame = frame._replace(
        addresses={
            key: address._replace(rotation_group=groups[key])
            for key, address in frame.addresses.items()
        },
        counted=frozenset(rows.address_id[rows.counted] if frame.rules else ()),
        changed=frozenset((document["changes"] or {}).get("regimes", ())),
    )
    for code in codes_of(frame.addresses):
        _check_municipality(frame, code, earlier)
    return frame


def _check_municipality(frame, code, earlier):
    own = within(frame.addresses, [code])
    holders = [each for each in earlier if code in codes_of(each.addresses)]
    latest = {
        key: n for n, each in enumerate(earlier) for key in own.keys() & each.addresses.keys()
    }
    last = {key: earlier[n] for key, n in latest.items()}
    since = {key: earlier[n + 1 :] for key, n in latest.items()}
    was_in = {key: each.addresses[key].municipality for key, each in last.items()}
    away = {
        key for key in last if any(was_in[key] in codes_of(each.addresses) for each in since[key])
    }

    # The dwellings and the addresses of each part that it had.
    known = [(last[key].part(key), own[key].dwellings) for key in last.keys() - away]
    if holders and not known:
        before = within(holders[-1].addresses, [code]).items()
        known = [(holders[-1].part(key), at.dwellings) for key, at in before if at.dwellings]
    parts = defaultdict(list)
    for part, dwellings in known:
        parts[part].append(dwellings)

    def weight(*chosen):
        sizes = [size for part in chosen for size in parts.get(part, ())]
        return sum(sizes), len(sizes)

    in_full = sorted(parts.keys() - {0})
    bulk = max(in_full, key=weight) if weight(*in_full) > weight(0) else 0

    origins = holders[-1:] or [
        [each for each in earlier if giver in codes_of(each.addresses)][-1]
        for giver in was_in.values()
    ]
    was_sized = parts and any(each.rules.get("below_dwellings") for each in origins)
    decision = frame.named(code)
    if decision:
        is_as_named = parts and bool(bulk) == (decision == "counted")
        if is_as_named and holders and holders[-1].named(code) == decision:
            decision = None
    elif not was_sized:
        is_small = sum(at.dwellings for at in own.values()) < frame.rules.get("below_dwellings", 0)
        decision = "counted" if is_small else None

    found = {frame.part(key) for key in own}
    if decision:
        assert len(found) == 1 and (0 in found) == (decision == "sampled"), f"{code} has {found}"
    had = parts.keys() | {last[key].part(key) for key in away}
    has_changed = bool(decision and had - found)
    assert (code in frame.changed) == has_changed, f"{code} changed regime: {has_changed}"
    for key in own:
        missed_a_change = key in away and was_in[key] == code
        missed_a_change = missed_a_change and any(code in each.changed for each in since[key])
        if key in last and not decision and not missed_a_change:
            assert frame.part(key) == last[key].part(key), f"{key} is in another part"
        elif not decision:
            assert frame.part(key) == bulk, f"{key} did not join the bulk of {code}"
        if key in last and not (frame.part(key) or last[key].part(key)):
            group = last[key].addresses[key].rotation_group
            assert own[key].rotation_group == group, f"{key} is sampled in another group"
