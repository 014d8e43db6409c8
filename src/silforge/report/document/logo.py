"""A company's logo, read and checked once for every format."""

import base64
from typing import NamedTuple

from silforge.formats.loading import read_named
from silforge.study.document import Document
from silforge.study.errors import quoted, refusal

MAX_BYTES, MAX_PIXELS = 2_000_000, 25_000_000
_BOX_PT = 170.0, 60.0
_PATH = ("document", "logo")
_KINDS = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpeg"}


class Logo(NamedTuple):
    """An image, and its size on the cover in points."""

    content: bytes
    kind: str
    width: float
    height: float

    @property
    def data_uri(self) -> str:
        """The image as a page holds it."""
        return f"data:image/{self.kind};base64,{base64.b64encode(self.content).decode()}"


def read_logo(origin: Document, name: str) -> Logo:
    """Raises StudyError unless the file is a whole PNG or JPEG within the limits."""
    from docx.image.image import Image

    from silforge.report.document.typesetter import is_drawable

    content, _ = read_named(origin, _PATH, origin.folder, name)
    place, logo = origin.place(_PATH), f"the logo {quoted(name)}"
    if len(content) > MAX_BYTES:
        raise refusal(place, f"{logo} is over the limit of {MAX_BYTES // 10**6} MB. Save a smaller copy.")
    no_image = refusal(place, f"{logo} is not a PNG or JPEG image, or it is damaged. Save it again as PNG.")
    if not (kind := next((kind for start, kind in _KINDS.items() if content.startswith(start)), None)):
        raise no_image
    try:
        image = Image.from_blob(content)
        width, height = image.px_width, image.px_height
    except Exception:  # the library has no one error for a damaged header
        raise no_image from None
    if width * height > MAX_PIXELS:
        raise refusal(place, f"{logo} is over the limit of {MAX_PIXELS // 10**6} million pixels. Save a smaller copy.")
    if not (width and height and is_drawable(content)):
        raise no_image
    scale = min(_BOX_PT[0] / width, _BOX_PT[1] / height)
    return Logo(content, kind, width * scale, height * scale)
