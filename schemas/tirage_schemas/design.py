"""The design: every key of design.toml, its default and its limits."""

import hashlib
import json
from typing import Any, Literal

from tirage_schemas.options import ReadOptions
from tirage_schemas.sections.checks import Approval, Checks
from tirage_schemas.sections.register import (
    AddressTypes,
    Columns,
    Constants,
    Placeholders,
    Rows,
    Source,
)
from tirage_schemas.sections.sampling import Rotation, SampleRules, Strata
from tirage_schemas.sections.schedule import Schedule
from tirage_schemas.sections.section import Section

# Left out of the hash while they are off, so that a stored design without them keeps its hash.
_OPTIONAL_SWITCHES = ("strata.take_oversized", "rotation.balance_districts")


class Design(Section):
    """A whole design. `Design()` is the default one."""

    source: Source = Source()
    input: ReadOptions = ReadOptions()
    columns: Columns = Columns()
    rows: Rows = Rows()
    constants: Constants = Constants()
    placeholders: Placeholders = Placeholders()
    address_types: AddressTypes = AddressTypes()
    strata: Strata = Strata()
    rotation: Rotation = Rotation()
    sample: SampleRules = SampleRules()
    checks: Checks = Checks()
    approval: Approval = Approval()
    schedule: Schedule = Schedule()

    @property
    def size_measure(self) -> Literal["equal", "dwellings", "column"]:
        """What the probabilities of other addresses are proportional to."""
        if self.sample.size is None:
            return "equal"
        return (
            "dwellings" if self.sample.size in ("dwellings", self.columns.dwellings) else "column"
        )

    @property
    def kept_columns(self) -> list[str]:
        """The columns that travel with an address: `keep`, and the size measure."""
        size = [str(self.sample.size)] if self.size_measure == "column" else []
        return list(dict.fromkeys([*self.columns.keep, *size]))

    def sampling_keys(self) -> dict[str, Any]:
        """The keys that decide the sample of a given frame, as {"section.key": value}."""
        keys = {
            f"{name}.{key}": value
            for name in ("strata", "rotation", "sample")
            for key, value in getattr(self, name)
        }
        keys["rotation.skipped_years"] = sorted(set(self.rotation.skipped_years))
        for switch in _OPTIONAL_SWITCHES:
            if not keys[switch]:
                del keys[switch]
        for municipality, target in sorted(keys.pop("sample.municipalities").items()):
            for key, value in target.model_dump(exclude_none=True).items():
                keys[f"sample.municipalities.{municipality}.{key}"] = value
        return keys

    def sampling_hash(self) -> str:
        return hashlib.sha256(json.dumps(self.sampling_keys(), sort_keys=True).encode()).hexdigest()

    def differences(self, earlier: "Design") -> list[str]:
        """How the sampling keys changed since `earlier`, in words."""
        before = earlier.sampling_keys()
        after = self.sampling_keys()
        return [
            f"{key} from {_in_words(before.get(key))} to {_in_words(after.get(key))}"
            for key in after | before
            if before.get(key) != after.get(key)
        ]


def _in_words(value: object) -> str:
    if value is None:
        return "unset"
    return "true" if value is True else str(value)
