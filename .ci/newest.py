"""Print the path of the newest Python on PATH or in pyenv, if it is newer than this one."""

import os
import re
import subprocess
import sys
from pathlib import Path


def version(python):
    """The major and minor version of a final release that runs and can make an environment."""
    code = (
        "import ensurepip, sys; v = sys.version_info; "
        "assert v.releaselevel == 'final'; print(v.major, v.minor)"
    )
    answer = subprocess.run([python, "-c", code], capture_output=True, text=True)
    return tuple(map(int, answer.stdout.split())) if answer.returncode == 0 else ()


pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
found = [
    (version(path), str(path))
    for folder in folders
    for path in folder.glob("python3.*")
    if re.fullmatch(r"python3\.\d+", path.name) and os.access(path, os.X_OK)
]
newest, path = max(found, default=((), ""))
if newest > sys.version_info[:2]:
    print(path)
