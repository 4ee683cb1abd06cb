"""Compiling the library, for the Python that runs this."""

import io
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from contextlib import redirect_stdout
from pathlib import Path

from modern._internals import require

LIBRARY, HEADER = "libinterdep.so", "interdep.h"

_HERE = Path(__file__).parent
_C_TYPES = {"double": "double", "single": "float"}

_START = """
from {module} import ffi
from conformance._link._entry import call

@ffi.def_extern()
def call_python(routine, arguments, lengths):
    addresses = ffi.cast("uintptr_t *", arguments)
    return call({engine!r}, {precision!r}, ffi.string(routine).decode(), addresses, lengths)
"""


def build(engine: str, precision: str) -> dict[str, bytes]:
    """Return the library and its header, by file name."""
    compiler, headers, python = _compiler(), _python_headers(), _python_library()
    header = (_HERE / HEADER).read_text("ascii")
    header = header.replace("@ENGINE@", engine).replace("@REAL@", _C_TYPES[precision])
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / HEADER).write_text(header, "ascii")
        (folder / "library.c").write_text(_source(engine, precision, python), "ascii")
        command = [
            *compiler,
            "-shared",
            "-fPIC",
            "-O1",
            *(f"-I{header_folder}" for header_folder in headers),
        ]
        command += ["library.c", "-o", LIBRARY, str(python), "-lm", "-ldl", "-lpthread"]
        command += ["-Xlinker", "-rpath", "-Xlinker", str(python.parent)]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise ValueError(
                f"{compiler[0]} could not build the library. Check that it can compile C against "
                f"the C library's headers (on Debian, libc6-dev). It said:\n{done.stderr[-1500:]}"
            )
        return {LIBRARY: (folder / LIBRARY).read_bytes(), HEADER: header.encode()}


def _source(engine: str, precision: str, python: Path) -> str:
    ffi = require("cffi", "link", "interdep link").FFI()
    module = f"_interdep_{engine}_{precision}"
    # The folders from which this command imports. The first is only that of its own script.
    paths = sys.path if sys.flags.safe_path else sys.path[1:]
    folders = [*map(os.path.abspath, paths), str(_HERE.parents[1])]
    defined = {
        "PYTHON_EXECUTABLE": _literal(sys.executable),
        "PYTHON_LIBRARY": _literal(python),
        "PYTHON_PATH": ", ".join(map(_literal, folders)),
    }
    defines = "".join(f"#define {name} {value}\n" for name, value in defined.items())
    ffi.cdef('extern "Python" int call_python(const char *, void **, size_t *);')
    ffi.embedding_api("")
    ffi.embedding_init_code(_START.format(module=module, engine=engine, precision=precision))
    ffi.set_source(module, defines + (_HERE / "bridge.c").read_text("ascii"))
    with redirect_stdout(io.StringIO()):  # cffi reports what it generates
        ffi.emit_c_code(source := io.StringIO())
    return source.getvalue()


def _literal(path: str | Path) -> str:
    """Spell a path as a C string, whatever characters it holds."""
    return '"' + "".join(f"\\{byte:03o}" for byte in os.fsencode(path)) + '"'


def _compiler() -> list[str]:
    if os.name != "posix":
        raise ValueError("the library can be built only on a Unix system: on Windows, use WSL")
    named = shlex.split(os.environ.get("CC", ""))
    for command in [named] if named else [["cc"], ["gcc"], ["clang"]]:
        if shutil.which(command[0]):
            return command
    missing = f"CC names {named[0]}, which was not found" if named else "no C compiler was found"
    raise ValueError(
        f"{missing}: install gcc, and gfortran for your program "
        "(on Debian or Ubuntu, `apt install gcc gfortran`)"
    )


def _python_headers() -> list[str]:
    folders = [sysconfig.get_path("include"), sysconfig.get_path("platinclude")]
    if not Path(folders[0], "Python.h").exists():
        raise ValueError(
            "Python's header files are missing: install them "
            "(on Debian or Ubuntu, `apt install python3-dev`)"
        )
    return folders


def _python_library() -> Path:
    stem = f"libpython{sysconfig.get_config_var('LDVERSION')}"
    for folder in (sysconfig.get_config_var("LIBDIR") or "", Path(sys.base_prefix, "lib")):
        for ending in (".so", ".so.1.0", ".dylib"):
            if (path := Path(folder, stem + ending)).is_file():
                return path
    raise ValueError(
        f"this Python has no shared library, {stem}.so: install it (on Debian or Ubuntu, `apt "
        "install python3-dev`), or use a Python that was built with --enable-shared"
    )
