"""Users' text made safe to show, and plurals."""

import unicodedata


def plain_text(text: str) -> str:
    """On one line, with nothing in it that could steer a terminal."""
    return "".join(" " if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") else char for char in text)


def plain_lines(text: str) -> str:
    return "\n".join(map(plain_text, text.split("\n")))


def tidy(text: str) -> str:
    """For a title: plain, singly spaced, and free of the characters that XML forbids."""
    return " ".join(plain_text(text).replace("\ufffe", " ").replace("\uffff", " ").split())


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 'es' if noun.endswith('s') else 's'}"


def sense(angle: float) -> str:
    return "counter-clockwise" if angle >= 0 else "clockwise"
