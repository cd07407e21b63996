"""A way to start another interpreter."""

import os
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

os.environ["MPLBACKEND"] = "agg"


@pytest.fixture
def interpreter(tmp_path):
    """Starts a script, which can import the helpers of this folder."""
    def start(code, ranks=1):
        script = tmp_path / "script.py"
        script.write_text(f"import sys\nsys.path.append({str(Path(__file__).parent)!r})\n"
                          + textwrap.dedent(code))
        launcher = [*shlex.split(os.environ["HISCHUR_MPIEXEC"]), str(ranks)] if ranks > 1 else []
        return subprocess.Popen([*launcher, sys.executable, "-B", script], cwd=tmp_path, text=True,
                                env=ENVIRONMENT, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                stderr=subprocess.PIPE)

    return start


# Open MPI writes into the environment once it has started here, which would confuse a child.
ENVIRONMENT = dict(os.environ)
