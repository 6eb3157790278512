import pkgutil
from collections.abc import Iterable
from importlib import import_module


def import_submodules(package: str, path: Iterable[str]) -> None:
    """Load every module of a package whose modules register themselves."""
    for module in pkgutil.iter_modules(path):
        import_module(f"{package}.{module.name}")
