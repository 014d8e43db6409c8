"""The fields for the cover of a study's documents."""

from pydantic import Field

from silforge.study.fields import Strict


class IssuedRevision(Strict):
    """One issue of the documents, and who answers for it."""

    date: str | None = Field(None, description="When it was issued, as it is to be printed.")
    description: str | None = Field(None, description="Why it was issued, or what changed.")
    made: str | None = Field(None, description="Who made it.")
    checked: str | None = Field(None, description="Who checked it.")
    approved: str | None = Field(None, description="Who approved it.")


class DocumentControl(Strict):
    """What stands on the cover of the report and of the specification."""

    company: str | None = Field(None, description="The company that issues them.")
    site: str | None = Field(None, description="The site or plant.")
    project: str | None = Field(None, description="The project.")
    number: str | None = Field(None, description="The document number, which heads every page.")
    logo: str | None = Field(None, description="A PNG or JPEG file of up to 2 MB, relative to the study.")
    revisions: dict[str, IssuedRevision] = Field(
        default_factory=dict, description="Each revision by its letter or number, the oldest first."
    )
