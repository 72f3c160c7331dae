"""Lets `python -m momhist` run the command."""

from momhist.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
