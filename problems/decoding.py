"""From bytes to text, however the file was saved."""

import re

from problems.errors import ProblemError


def decoded(data: bytes) -> str:
    """The text, with plain line ends and no byte-order mark."""
    import chardet  # It takes a tenth of a second to load.

    # A file of numbers has few letters to go by, and would be taken for a DOS or mainframe code page.
    found = chardet.detect(data, encoding_era=chardet.EncodingEra.MODERN_WEB, max_bytes=len(data) + 1)["encoding"]
    if found is None:
        raise ProblemError("this is not a text file", "save it as plain text in UTF-8")
    text = data.decode(found, "replace").lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z.
    return re.sub(r"\r+\n?", lambda ends: "\n" * (1 if ends[0][-1] == "\n" else len(ends[0])), text)
