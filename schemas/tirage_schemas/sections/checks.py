"""What stops a job."""

from pydantic import Field

from tirage_schemas.sections.section import Section


class Checks(Section):
    max_dwelling_change: float = Field(default=0.20, ge=0)
    strict: bool = False


class Approval(Section):
    required: bool = False
