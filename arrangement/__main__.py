"""Lets `python -m arrangement` run the command."""

from arrangement.command import main

if __name__ == "__main__":
    raise SystemExit(main())
