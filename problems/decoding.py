"""From bytes to text, however the file was saved.

A Windows code page leaves no mark, so it is told from which reading spells likelier words. Detection libraries
need more text than a title gives them.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable
from functools import partial

from problems.errors import ProblemError, shown

_RESAVE = "save it as plain text in UTF-8"
_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DECLARED = re.compile(rb"(?:[^\n]*\n)??[ \t]*#[ \t*-]*(?:en)?coding[ \t]*[:=][ \t]*([-\w.]+)")
_SYMBOLS = "°µ±×²³€£§©®™½¼¾–—‘’“”„«»…•·\u00a0\u3000、。（）「」：，・"  # noqa: RUF001

# The accented letters of each language, by code page. A tie goes to the earlier.
_ALPHABETS = (
    ("cp1252", "àâæçéèêëîïôœùûü äöüß áéíñóúüº¿¡ áâãàçéêíóôõúº àèéìòù åæøé åäöé"),
    ("cp1250", "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž"),
    ("cp1254", "çğıİöşüâ"),
    ("cp1257", "ąčęėįšųūž āčēģīķļņšūž äöõüšž"),
    ("cp1252", "áðéíóúýþæö"),
)
# The commonest letters of other alphabets.
_COMMONEST = {
    "cp1251": "оеаинтсрвлкмдпуяыі",
    "cp1253": "αοετινσςρκπμηυλάέίόή",
    "cp1255": "יוהלארתבמשנםעדק",
    "cp1256": "اليمونرتبةعدسفهكق",
    "cp874": "านรอกเงมยลวดทสตะ\u0e48\u0e49\u0e31\u0e35\u0e34",
}
# The ranges of two-byte codes that hold everyday characters.
_EVERYDAY = {
    "cp949": ((0xB0A1, 0xC8FE, 0xA1),),
    "cp932": ((0x815B, 0x815B, 0x40), (0x829F, 0x8396, 0x40), (0x889F, 0x9872, 0x40)),
    "gbk": ((0xB0A1, 0xD7F9, 0xA1),),
    "cp950": ((0xA440, 0xC67E, 0x40),),
}
_RARE_IN_KOREAN = (  # tense initials, rare vowels and rare finals
    r"[\u1101\u1104\u1108\u110a\u110d\u1164\u116b\u1170\u11a9\u11aa\u11ac-\u11ae\u11b0-\u11b6\u11b9-\u11bb\u11bd-\u11c2]"
)
_SAMPLE = 2000  # words judged


def decoded(data: bytes) -> str:
    """The text, with plain line ends and no byte-order mark."""
    encoding = _marked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeError:
        if encoding is not None:
            raise ProblemError(f"the file is marked as {encoding}, but is not valid in it", _RESAVE) from None
        text = _from_code_page(data)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z.
    if "\0" in text:
        raise ProblemError("this is not a text file", _RESAVE)
    return re.sub(r"\r+\n?", lambda ends: "\n" * (1 if ends[0][-1] == "\n" else len(ends[0])), text)


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = tuple(byte == 0 for byte in data[:4])  # A file starts with ASCII, whose wide forms are padded with zeros.
    if zeros in ((False, True, True, True), (True, True, True, False)):
        return "utf-32-be" if zeros[0] else "utf-32-le"
    if zeros[:2] in ((False, True), (True, False)):
        return "utf-16-be" if zeros[0] else "utf-16-le"
    return None


def _from_code_page(data: bytes) -> str:
    if declared := _DECLARED.match(data):
        name = declared[1].decode()
        try:
            return data.decode(name)
        except (LookupError, UnicodeError):
            raise ProblemError(f"the file cannot be read in the encoding it declares, {shown(name)}", _RESAVE) from None
    if mixed := _utf8_with_strays(data):
        return mixed
    judges: list[tuple[str, Callable[[str], float]]] = [
        *((page, partial(_latin, letters)) for page, languages in _ALPHABETS for letters in languages.split()),
        *((page, partial(_other_alphabet, letters)) for page, letters in _COMMONEST.items()),
        *((page, partial(_east_asian, page)) for page in _EVERYDAY),
    ]
    readings = {}
    for page in dict(judges):
        try:
            text = data.decode(page)
        except UnicodeError:
            continue
        words = [word for word in re.split(rf"[\0-@\[-`{{-\x7f{_SYMBOLS}]+", text) if not word.isascii()]
        readings[page] = text, words[:_SAMPLE]
    if not readings:
        raise ProblemError("this is not a text file", _RESAVE)
    scores = [(_mean(judge, readings[page][1]), page) for page, judge in judges if page in readings]
    return readings[max(scores, key=lambda score: score[0])[1]][0]


def _utf8_with_strays(data: bytes) -> str | None:
    """UTF-8 that a Western Windows editor has added to, if that is what it is."""
    text = data.decode("utf-8", "surrogateescape")
    strays, sound = re.findall(r"[\udc80-\udcff]", text), re.findall(r"[^\0-\x7f\udc80-\udcff]", text)
    # Other code pages form UTF-8 by chance, but seldom Latin letters.
    if len(sound) < len(strays) * (1 if all(letter <= "ÿ" for letter in sound) else 4):
        return None
    return text.translate({ord(stray): bytes([ord(stray) & 0xFF]).decode("cp1252", "replace") for stray in set(strays)})


def _mean(judge: Callable[[str], float], words: list[str]) -> float:
    weights = [len(_foreign(word)) for word in words]
    total = sum(weight * judge(word) for word, weight in zip(words, weights, strict=True))
    return total / sum(weights) if words else 1.0


def _foreign(word: str) -> list[str]:
    return [letter for letter in word if not letter.isascii()]


def _well_cased(word: str) -> float:
    return 1.0 if word[1:] == word[1:].lower() else 0.97 if word.isupper() else 0.4


def _latin(alphabet: str, word: str) -> float:
    """From 0 to 1, like the other judges: how much this looks like a word."""
    if word in "Øø":  # a diameter
        return 1.0
    letters = _foreign(word)
    known = sum(letter in alphabet or letter.lower() in alphabet for letter in letters) / len(letters)
    crowded = len(word) > 1 and (len(letters) == len(word) or re.search(r"[^\0-\x7f]{4}", word))
    return known * _well_cased(word) * (0.4 if crowded else 1.0)


def _other_alphabet(commonest: str, word: str) -> float:
    if len(_foreign(word)) < len(word) or "ς" in word[:-1]:  # That sigma only ends a word.
        return 0.0
    marks = [1.0 if letter in commonest else 0.5 if letter.isalpha() else 0.0 for letter in word.lower()]
    return sum(marks) / len(marks) * _well_cased(word)


def _east_asian(page: str, word: str) -> float:
    codes = [int.from_bytes(letter.encode(page, "replace")) for letter in _foreign(word)]
    everyday = sum(
        any(first <= code <= last and code & 0xFF >= low for first, last, low in _EVERYDAY[page]) for code in codes
    )
    # Korean's codes are a subset of Chinese's, so it wins only where it is made of its commonest sounds.
    rare = len(re.findall(_RARE_IN_KOREAN, unicodedata.normalize("NFD", word))) if page == "cp949" else 0.01
    return 0.95 * (everyday - 0.1 * rare) / len(codes) * (1.0 if len(codes) > 1 else 0.5)
