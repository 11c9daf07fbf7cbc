"""Calls from one compiled function to another, at half of numba's time to compile them.

numba optimises each function and generates its machine code, then does both again inside every
caller, and the caller's caller. Here a callee is only translated, and that work is done once: in
the function that Python calls. This is our only use of numba's internal classes, and ``jit`` does
without it under a version that it does not know.
"""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

_NO_ENTRY = {"nopython": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}


class _Unfinished(JITCodeLibrary):
    """Code that is there to be linked into its callers, and never to be run by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def link_as_callee(
    name: Callable[..., Any], function: Callable[..., Any], options: Mapping[str, Any]
) -> None:
    """Make a call of ``name`` in compiled code run ``function``, with numba's ``options``."""

    @functools.cache
    def translated(*arguments: Any) -> Any:
        flags, target = compiler.Flags(), cpu_target.target_context
        cpu_target.options.parse_as_flags(flags, {**options, **_NO_ENTRY})
        flags.no_compile = True
        library = _Unfinished(target.codegen(), function.__qualname__)
        return compiler.compile_extra(
            cpu_target.typing_context, target, function, arguments, None, flags, {}, library
        )

    def signature(*arguments: Any) -> Any:
        # A constant argument would otherwise get a copy of the function to itself.
        return translated(*map(types.unliteral, arguments)).signature

    def call(context: Any, builder: Any, called: Any, arguments: Any) -> Any:
        callee = translated(*called.args)
        context.add_linking_libs([callee.library])
        return context.call_internal(builder, callee.fndesc, called, arguments)

    signature.pysig = inspect.signature(function)  # type: ignore[attr-defined]
    type_callable(name)(lambda context: signature)
    lower_builtin(name, types.VarArg(types.Any))(call)
