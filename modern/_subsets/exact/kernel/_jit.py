"""How the kernel's functions are compiled.

numba would optimize each function, and make machine code of it, once for itself and again within
each of its callers. Here that is done only for the entry point, which more than halves the wait.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

import numba
from numba import types
from numba.core import compiler, registry
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

Function = TypeVar("Function", bound=Callable[..., Any])

# Infinities stay meaningful: only reordering and fused operations are allowed. The kernel
# allocates nothing, so it does without reference counts, which would double its time.
_OPTIONS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def entry(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls."""
    return numba.njit(**_OPTIONS)(function)


def inline(function: Function) -> Function:
    """Let compiled code call a function, which becomes part of its callers."""
    return _register(function, "alwaysinline")


def separate(function: Function) -> Function:
    """Let compiled code call a function that is long, or seldom called."""
    return _register(function, "noinline")


def _register(function: Function, attribute: str) -> Function:
    compiled = cache(lambda arguments: _translate(function, arguments, attribute))

    class Call(AbstractTemplate):
        key = function

        def generic(self, arguments: Any, _: Any) -> Any:
            return compiled(tuple(map(types.unliteral, arguments))).signature

    infer_global(function, types.Function(Call))

    @lower_builtin(function, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = compiled(signature.args)
        context.add_linking_libs([result.library])
        return context.call_internal_no_propagate(builder, result.fndesc, signature, arguments)[1]

    return function


def _translate(function: Callable[..., Any], arguments: Any, attribute: str) -> Any:
    """Translate a function as far as LLVM's intermediate code."""
    target, flags = registry.cpu_target, compiler.Flags()
    target.options.parse_as_flags(flags, {**_OPTIONS, "nopython": True, "no_cpython_wrapper": True})
    flags.no_compile = True
    library = target.target_context.codegen().create_library(function.__name__)
    library._optimize_final_module = lambda: None
    library._finalize_final_module = lambda: setattr(library, "_finalized", True)
    result = compiler.compile_extra(
        target.typing_context, target.target_context, function, arguments, None, flags, {}, library
    )
    code = library.get_function(result.fndesc.mangled_name)
    code.add_function_attribute(attribute)
    return result
