"""Notes each undefined variable in our own templates, so that the test that rendered it fails.

A template may ask whether a name is there, with `if`, `firstof` or the `default` filter. It may not
print, pass on or loop over a name that is missing. Only `firstof` may try an attribute that an
object lacks, since elsewhere that is a misspelling or a rename.

pytest-django's `--fail-on-template-vars` does not serve here. It sets `string_if_invalid`, which
turns off `default` and fails on Django's own templates, and it sees nothing inside `if` or `for`.
This check only watches, so a page renders in a test exactly as it does in production.
"""

import inspect
from collections.abc import Mapping
from pathlib import Path

from django.template.base import FilterExpression, Node, TokenType, Variable, VariableDoesNotExist
from django.template.context import BaseContext
from django.template.defaultfilters import default
from django.template.defaulttags import FirstOfNode, IfNode
from django.templatetags.i18n import BlockTranslateNode

OUR_TEMPLATES = Path(__file__).resolve().parent.parent / "templates"
faults = set()


def watch(patch):
    resolve, render = Variable.resolve, BlockTranslateNode.render

    def watched_resolve(variable, context):
        try:
            return resolve(variable, context)
        except VariableDoesNotExist as error:
            node = _nearest_caller(Node)
            if node and not _is_allowed(node, variable, error):
                _note(node, variable.var)
            raise

    def watched_render(node, context, nested=False):
        """`blocktranslate` reads its placeholders straight from the context."""
        given = {*node.extra_context, node.countervar}
        for token in [*node.singular, *(node.plural or ())]:
            name = token.contents
            if token.token_type == TokenType.VAR and name not in given and name not in context:
                _note(node, name)
        return render(node, context, nested)

    patch.setattr(Variable, "resolve", watched_resolve)
    patch.setattr(BlockTranslateNode, "render", watched_render)


def take_faults():
    found = sorted(faults)
    faults.clear()
    return found


def _nearest_caller(kind):
    """The innermost object of this class that has a method running. A variable does not know
    which tag or expression it belongs to."""
    frame = inspect.currentframe()
    while frame := frame.f_back:
        # `type` leaves a lazy object unevaluated, where `isinstance` would load it.
        if issubclass(type(caller := frame.f_locals.get("self")), kind):
            return caller
    return None


def _is_allowed(node, variable, error):
    expression = _nearest_caller(FilterExpression)
    if expression is None or expression.var is not variable:
        return False  # The variable is a filter's argument.
    if isinstance(node, FirstOfNode):
        return True
    has_default = bool(expression.filters) and expression.filters[0][0] is default
    # A context or a dictionary has optional keys, and None stands for an absent object.
    _name, owner = error.params
    may_be_absent = owner is None or isinstance(owner, BaseContext | Mapping)
    return may_be_absent and (has_default or isinstance(node, IfNode))


def _note(node, name):
    path = Path(node.origin.name)
    if path.is_relative_to(OUR_TEMPLATES):
        place = path.relative_to(OUR_TEMPLATES.parent)
        faults.add(f"{place}:{node.token.lineno}: the variable {name} is undefined")
