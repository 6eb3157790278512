from members.base.discovery import import_submodules

import_submodules(__name__, __path__)
