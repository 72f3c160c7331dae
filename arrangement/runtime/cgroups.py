"""The limits that Linux's control groups, of version 1 or 2, set on this process.

A container, a batch job and a systemd service all see the whole machine's memory and cores. Only
these files tell their share. A group is also bound by the limits of every group above it.
"""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

PROCESS = Path("/proc/self")


def memory_limits() -> Iterator[int]:
    """Yield each limit in bytes past which the process would be killed."""
    for folder in _folders("memory"):
        yield from _numbers(folder / "memory.max")
        yield from _numbers(folder / "memory.limit_in_bytes")
        # In version 1 this line also tells of groups above, which a container cannot see.
        inherited = re.findall(r"hierarchical_memory_limit (\d+)", _text(folder / "memory.stat"))
        yield from map(int, inherited)


def core_limits() -> Iterator[int]:
    """Yield each quota of processor time, as the number of cores that it takes to use it up."""
    for folder in _folders("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            match [number for name in names for number in _numbers(folder / name)]:
                case [quota, period] if quota and period:
                    yield math.ceil(quota / period)


def _folders(controller: str) -> Iterator[Path]:
    """Yield the folders of the process's group and of those above it, as far as they are seen."""
    groups = {}
    for names, group in re.findall(r"(?m)^\d+:([^:\n]*):(.*)$", _text(PROCESS / "cgroup")):
        if controller in names.split(",") or not names:
            groups["cgroup" if names else "cgroup2"] = PurePosixPath(group)
    mounts = r"(?m)^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)$"
    for root, point, version, names in re.findall(mounts, _text(PROCESS / "mountinfo")):
        if version in groups and (version == "cgroup2" or controller in names.split(",")):
            # A container may have only its own part of the tree mounted.
            group, top = groups[version], _unescaped(root)
            below = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
            yield from (Path(_unescaped(point), part) for part in (below, *below.parents))


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)


def _numbers(file: Path) -> list[int]:
    """Return the numbers in a file, without the `max` or `-1` that stands for no limit."""
    return [int(word) for word in _text(file).split() if word.isdecimal()]


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:  # Another system, or the other version.
        return ""
