"""A container's limits, from copies of the files in which Linux shows them."""

import os
import sys

import pytest

from arrangement import Arrangement, CapacityError
from arrangement.runtime import capacity, cgroups

GB = 10**9
V2 = "30 23 0:26 {root} {top} rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"
V1 = (
    "33 32 0:30 {root} {top}/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
    "35 32 0:32 {root} {top}/cpuset rw - cgroup cgroup rw,cpuset\n"
    "36 32 0:33 {root} {top}/memory rw,relatime master:9 - cgroup cgroup rw,memory\n"
)


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Return a function that puts the process in a group, on a machine of 64 GB and 16 cores."""

    def enter(groups, mounts, files, root="/"):
        top = tmp_path / "control groups"
        mounts = mounts.format(root=root, top=top.as_posix().replace(" ", r"\040"))
        texts = {tmp_path / "cgroup": groups, tmp_path / "mountinfo": mounts}
        for path, text in (texts | {top / name: text for name, text in files.items()}).items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(f"{text}\n".encode())

    sizes = {"SC_PHYS_PAGES": 16_000_000, "SC_PAGE_SIZE": 4000}
    monkeypatch.setattr(os, "sysconf", sizes.get, raising=False)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(cgroups, "PROCESS", tmp_path)
    for cached in ("memory_limit", "core_limit"):
        monkeypatch.setattr(capacity, cached, getattr(capacity, cached).__wrapped__)
    return enter


def limits():
    return capacity.memory_limit(), capacity.core_limit()


@pytest.mark.parametrize(
    ("memory", "cpu", "expected"),
    [
        (2 * GB, "250000 100000", (2 * GB, 3)),
        (GB, "10000 100000", (GB, 1)),
        ("max", "max 100000", (64 * GB, 16)),
        (100 * GB, "3200000 100000", (64 * GB, 16)),
    ],
)
def test_a_container_has_the_lesser_of_its_limits_and_the_machines(machine, memory, cpu, expected):
    machine("0::/", V2, {"memory.max": memory, "cpu.max": cpu})
    assert limits() == expected


def test_a_batch_job_is_bound_by_the_groups_above_it_and_not_by_those_beside_it(machine):
    files = {"jobs/7/step/memory.max": "max", "jobs/7/memory.max": 3 * GB, "jobs/8/memory.max": GB}
    machine("0::/jobs/7/step", V2, files | {"jobs/cpu.max": "400000 100000"})
    assert limits() == (3 * GB, 4)


@pytest.mark.parametrize(("root", "folder"), [("/", "docker/ab/"), ("/docker/ab", "")])
def test_version_1_is_read_from_the_whole_tree_or_from_a_containers_part(machine, root, folder):
    files = {
        f"memory/{folder}memory.limit_in_bytes": 2 * GB,
        f"cpu,cpuacct/{folder}cpu.cfs_quota_us": 100_000,
        f"cpu,cpuacct/{folder}cpu.cfs_period_us": 50_000,
    }
    machine("4:memory:/docker/ab\n3:cpuset:/\n1:cpu,cpuacct:/docker/ab\n0::/", V1, files, root)
    assert limits() == (2 * GB, 2)


def test_version_1_tells_of_a_limit_on_a_group_out_of_sight(machine):
    files = {
        "memory/memory.limit_in_bytes": 2**63 - 4096,
        "memory/memory.stat": f"cache 12\nhierarchical_memory_limit {5 * GB}",
        "cpu,cpuacct/cpu.cfs_quota_us": -1,
        "cpu,cpuacct/cpu.cfs_period_us": 100_000,
    }
    machine("4:memory:/pod/a\n1:cpu,cpuacct:/pod/a", V1, files, root="/pod/a")
    assert limits() == (5 * GB, 16)


def test_a_system_without_these_files_or_calls_sets_no_limit_on_memory(machine, monkeypatch):
    monkeypatch.delattr(os, "sysconf")
    monkeypatch.delattr(os, "sched_getaffinity")
    monkeypatch.setattr(os, "cpu_count", lambda: 6)
    assert limits() == (sys.maxsize, 6)


def test_an_arrangement_too_large_for_its_container_is_refused(machine):
    machine("0::/", V2, {"memory.max": 1_000_000})
    with pytest.raises(CapacityError, match="memory holds"):
        Arrangement([(2 * t, -1, -t * t) for t in range(1000)])
