"""Finds every translatable string. `make messages` updates and compiles the catalogues with it.

It needs no GNU gettext, so the check for missing translations runs wherever the tests do.
"""

import ast
import io
import re
import sys
from functools import cache
from pathlib import Path

import django
import polib
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.conf import settings
from django.utils.translation.template import templatize

ROOT = Path(__file__).resolve().parent.parent
PLURALS = {
    "fr": "nplurals=2; plural=(n > 1);",
    "ar": "nplurals=6; plural=n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 "
    ": n%100>=11 && n%100<=99 ? 4 : 5;",
}
KEYWORDS = DEFAULT_KEYWORDS | {
    **dict.fromkeys(("gettext_lazy", "gettext_noop", "_now", "_lazy")),
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
    "npgettext_lazy": ((1, "c"), 2, 3),
}
# Django's catalogues whose messages our pages can show. We fill their gaps.
BORROWED = ("conf", "contrib/admin", "contrib/auth")
DJANGO = Path(django.__file__).parent
CALL = re.compile(
    r"\b(?:n?p?gettext|_)\((?:u?'(?:[^'\\]|\\.)*'|u?\"(?:[^\"\\]|\\.)*\"|[, ]|count)+\)"
)


def path_of(language):
    return ROOT / "config" / "locale" / language / "LC_MESSAGES" / "django.po"


def forms_in(language):
    return int(re.search(r"nplurals=(\d)", PLURALS[language])[1])


def python_sources():
    packages = ("config", "members", "allocation")
    return [path for name in packages for path in (ROOT / name).rglob("*.py")]


def hidden_calls(code):
    """The lines on which a message is in an f-string, or is put together before it is looked up."""
    lines = set()
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.JoinedStr) and any(map(_messages_given, ast.walk(node))):
            lines.add(node.lineno)
        for message in _messages_given(node):
            # A variable may hold a message that is marked where it is written.
            if not isinstance(message, ast.Constant | ast.Name | ast.Attribute | ast.Subscript):
                lines.add(node.lineno)
    return sorted(lines)


def _messages_given(node):
    """The arguments that are messages or their context, if this is a call to translate."""
    if not isinstance(node, ast.Call):
        return []
    name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
    return node.args[: len(KEYWORDS[name] or [1])] if name in KEYWORDS else []


@cache
def our_messages():
    """{(context, singular): (plural, first file)}"""
    found = {}
    sources = python_sources()
    for path in sorted([*sources, *(p for p in (ROOT / "templates").rglob("*") if p.is_file())]):
        code = path.read_text(encoding="utf-8")
        if path.suffix != ".py":
            code = "\n".join(CALL.findall(templatize(code)))
        for _line, message, _notes, context in extract(
            "python", io.BytesIO(code.encode()), KEYWORDS
        ):
            singular, plural = (message, "") if isinstance(message, str) else message[:2]
            known = found.get((context, singular), ("", path.relative_to(ROOT).as_posix()))
            found[context, singular] = (plural or known[0], known[1])
    return found


def borrowed_gaps(language):
    def catalogue(part, code):
        return polib.pofile(DJANGO / part / "locale" / code / "LC_MESSAGES" / "django.po")

    done = {
        (e.msgctxt, e.msgid) for p in BORROWED for e in catalogue(p, language).translated_entries()
    }
    return {
        (entry.msgctxt, entry.msgid): (entry.msgid_plural, f"django/{part}")
        for part in BORROWED
        for entry in catalogue(part, "en")
        if (entry.msgctxt, entry.msgid) not in done
        # Names of languages that the site does not offer.
        and not any(file.endswith("global_settings.py") for file, _ in entry.occurrences)
    }


def updated(language):
    """The catalogue with exactly today's messages, keeping the translations it has."""
    path = path_of(language)
    old = {(e.msgctxt, e.msgid): e for e in polib.pofile(path)} if path.exists() else {}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.header = "Written by a language model. No native speaker has reviewed it."
    catalogue.metadata = {
        "Language": language,
        "MIME-Version": "1.0",
        "Content-Type": "text/plain; charset=UTF-8",
        "Content-Transfer-Encoding": "8bit",
        "Plural-Forms": PLURALS[language],
    }
    for (context, singular), (plural, source) in (borrowed_gaps(language) | our_messages()).items():
        entry = polib.POEntry(msgctxt=context, msgid=singular, occurrences=[(source, "")])
        known = old.get((context, singular), polib.POEntry())
        if plural:
            entry.msgid_plural = plural
            entry.msgstr_plural = known.msgstr_plural or dict.fromkeys(
                range(forms_in(language)), ""
            )
        else:
            entry.msgstr = known.msgstr
        catalogue.append(entry)
    return catalogue


if __name__ == "__main__":
    settings.configure()
    for language in sys.argv[1:] or PLURALS:
        catalogue, path = updated(language), path_of(language)
        path.parent.mkdir(parents=True, exist_ok=True)
        catalogue.save(path)
        catalogue.save_as_mofile(path.with_suffix(".mo"))
        print(
            f"{language}: {len(catalogue.untranslated_entries())} of {len(catalogue)} to translate"
        )
