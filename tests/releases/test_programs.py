import inspect
from importlib import import_module

from django.core.management import get_commands, load_command_class

from tests.releases.released import each_release, offered

pytestmark = each_release
OPTIONAL = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def find(path):
    module, name = path.split(":")
    return getattr(import_module(module), name)


def attributes_of(kind):
    """An annotation counts, since a field or a subclass's setting may have no default."""
    annotated = (name for base in kind.__mro__ for name in inspect.get_annotations(base))
    return {*dir(kind), *annotated}


def test_its_commands_keep_their_flags(release):
    for name, flags in offered(release)["flags"].items():
        parser = load_command_class(get_commands()[name], name).create_parser("subsidies", name)
        assert set(flags) - set(parser._option_string_actions) == set(), name


def test_its_functions_and_classes_keep_their_names_and_arguments(release):
    for path, arguments in offered(release)["names"].items():
        found = find(path)
        if inspect.isclass(found):
            continue
        today = list(inspect.signature(found).parameters.values())
        assert [each.name for each in today[: len(arguments)]] == arguments, path
        added = today[len(arguments) :]
        assert all(p.default is not p.empty or p.kind in OPTIONAL for p in added), path


def test_its_classes_keep_their_attributes(release):
    gone = [
        f"{path}.{name}"
        for path, promised in offered(release)["attributes"].items()
        for name in sorted(set(promised) - attributes_of(find(path)))
    ]
    assert gone == []
