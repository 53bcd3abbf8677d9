"""The compiled kernels. They know no files, labels or units.

Their sources are in src/cspls/_kernels, and here are their type stubs. The folders have no
``__init__.py``: as namespace packages, they follow the path that is extended below.
"""

from importlib.util import find_spec

if find_spec(f"{__name__}.cython_support") is None:
    # Python was started in a checkout, whose package hides the installed one.
    from cspls._kernels._installed import installed_kernels

    __path__.append(installed_kernels(__path__[0]))
