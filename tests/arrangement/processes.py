"""Runs Python in a fresh process."""

import os
import subprocess
import sys


def python(*arguments, stdin=b"", cwd=None, **environment):
    command = [sys.executable, "-B", *map(str, arguments)]
    done = subprocess.run(
        command, input=stdin, capture_output=True, cwd=cwd, env=os.environ | environment
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()
