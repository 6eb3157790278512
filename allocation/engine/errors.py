def gettext_noop(message: str) -> str:
    """Mark a message for the catalogue. The caller translates it; the engine has no Django."""
    return message


class Refused(Exception):
    """The inputs cannot be allocated. `template % params` names the cause."""

    def __init__(self, template: str, **params: object) -> None:
        super().__init__(template % params)
        self.template = template
        self.params = params
