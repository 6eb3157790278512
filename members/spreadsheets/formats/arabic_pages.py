"""Telling the Arabic code pages apart, which general detectors cannot do from a few names."""

import re
from collections import Counter
from math import log

_WORD_IN_1256 = re.compile(rb"[\xc1-\xdf\xe1\xe3-\xe6\xec\xed]{3}")
_RUN = re.compile(rb"([A-Za-z]?)([\x80-\xff]+)(?=([A-Za-z]?))")
_ALONE_IN_FRENCH = "\xa0«»à°’…–—€".encode("cp1252")
_FRENCH = dict.fromkeys("éèêëàâçîïôùûüÉÈÇÏ°’\xa0", 50)
# Roughly how many of each letter there are in a thousand letters of Arabic names.
_ARABIC = {
    letter: count
    for letters, count in (
        ("ا", 140), ("لي", 100), ("مر", 65), ("نبودع", 45), ("ةحسه", 30), ("فتكقز", 18),
        ("شجطصخأى", 9), ("ضغإئءذث", 4), ("ظآؤà°«»،\xa0 ;,/-.'\"()", 2),
    )
    for letter in letters
}  # fmt: skip


def arabic_page(content: bytes) -> str:
    """The page in which the commonest bytes are the commonest letters. Empty for a Western text."""
    words, accents = [], Counter[int]()
    for before, run, after in _RUN.findall(content[:500_000]):
        if before or after:  # part of a word in Latin letters
            accents.update(run)
        else:
            words.append(run)
    pages = ["cp1256", "cp720", "iso8859-6", "mac-arabic"]
    if not _WORD_IN_1256.search(content):
        if not any(len(set(word) - set(_ALONE_IN_FRENCH)) > 1 for word in words):
            return ""
        pages.insert(0, "cp1252")
    letters = Counter(b"".join(words))

    def likelihood(page: str) -> float:
        # The two usual code pages get a head start, which a few letters cannot outweigh.
        head_start = 6 if page in ("cp1256", "cp1252") else 0
        return head_start + sum(
            count * log(weights.get(bytes([byte]).decode(page, "replace"), 0.05))
            for counts, weights in ((letters, _ARABIC), (accents, _FRENCH))
            for byte, count in counts.items()
        )

    best = max(pages, key=likelihood)
    return "" if best == "cp1252" else best
