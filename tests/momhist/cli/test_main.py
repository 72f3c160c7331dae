import os
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version

import numpy as np
import pytest

from arrangement.runtime import cluster
from momhist.cli.messages import explain
from momhist.errors import InputError
from momhist.messages import Option, Phrase
from tests.momhist.cli.running import COMMAND, WEBER, environment, run

COMMANDS = ["analyze", "bins", "check", "modes", "plot", "explore"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and terminals")


def assert_refused(result, *phrases):
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    for phrase in phrases:
        assert phrase in result.err


@pytest.mark.parametrize("command", ["analyze", "bins"])
@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        ("", ["no data"]),
        ("1\n2\nmany\n4\n", ["row 3", '"many"']),
        ("1\n2\ninf\n4\n", ["row 3", '"inf"']),
        ("1\n2\n1e999999999\n", ["limit"]),
    ],
)
def test_bad_data_gets_one_message(tmp_path, command, content, phrases):
    (tmp_path / "data.txt").write_text(content)
    assert_refused(run(command, tmp_path / "data.txt"), *phrases)


def test_a_nan_in_an_array_file_is_skipped_and_counted(tmp_path):
    np.save(tmp_path / "data.npy", [1, np.nan, 2, 4])
    result = run("analyze", tmp_path / "data.npy", "--format", "json")
    assert (result.json["n"], result.json["missing"]) == (3, 1)
    assert result.err == "Skipped 1 missing value.\n"


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ("analyse", 'mean "analyze"'),
        ("analyze", "There is no data"),
        ("analyze 7 7 7", "Two distinct values"),
        ("analyze max_bins.csv", "Cannot read max_bins.csv"),
        ("analyze 1 2 --frob", "--frob is not an option"),
        ("analyze 1 2 --max-bins", "--max-bins requires"),
        ("analyze 1 2 --max-bins many", '"many"'),
        ("analyze 1 2 --max-bins 0", "--max-bins must be at least 1"),
        ("analyze 1 2 --max-bins 2 --min-bins 3", "--min-bins (3) cannot be more than --max-bins"),
        ("analyze 1 2 --format yaml", '"json"'),
        ("analyze 1 2 --keep max_bins", "--keep takes the class letters A to E, not 'max_bins'"),
        ("analyze 1 2 --delta -1", "--delta must be greater than 0"),
        ("analyze 1 2 --workers 0", "--workers must be at least 1"),
        ("analyze 1 2 --max-shapes 2", "raise --max-shapes"),
        ("analyze 1 2 --max-shapes 2 --stream", "raise --max-shapes"),
        ("analyze 1 2 --max-shapes lots", "such as 5e9"),
        ("analyze 1 2 --max-memory 1MB", "--keep E"),
        ("analyze 1 2 --max-memory 1,5GB", "such as 16GB"),
        ("analyze 1 2 --stream --format json", "--stream writes plain CSV"),
        ("analyze 1 2 --estimate --format matrix", "no matrix"),
        ("analyze 1 2 -o nowhere/out.txt", "Cannot write nowhere"),
        ("bins 1 2 --rule best", "--rule must be one of mom, ucv"),
        ("bins 1 2 --top 0", "--top must be at least 1"),
        ("bins 1 2 --step 0", "--step must be greater than 0"),
        ("bins 1 2 --step 2h", "'2h' is not a number"),
        ("bins 2024-01-01 2024-02-01 --step 2", "--step takes a duration"),
        ("bins 1 2 --density --relative", "--density or --relative"),
    ],
)
def test_a_bad_request_gets_one_message(arguments, phrase):
    assert_refused(run(*arguments.split()), phrase)


def test_a_scheduler_that_does_not_answer_gets_one_message(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:  # Ours, and bound, but not listening.
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert_refused(run("analyze", *WEBER, "--scheduler", address), "No dask scheduler", address)


@pytest.mark.parametrize(
    ("error", "phrase"), [(MemoryError(), "memory ran out"), (OSError("Gone"), "Gone.")]
)
def test_a_failure_of_the_machine_gets_one_message(monkeypatch, error, phrase):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("momhist.analyze", fail)
    assert_refused(run("analyze", *WEBER), phrase)


@pytest.mark.parametrize(
    ("parts", "python", "command"),
    [
        (["Lower ", Option("max_bins"), "."], "Lower max_bins.", "Lower --max-bins."),
        ([Option("step"), " is not 'step'."], "step is not 'step'.", "--step is not 'step'."),
        ([Option("step", None)], "step=None", "--step none"),
        ([Option("closed", "right")], 'closed="right"', "--closed right"),
        (["Or ", Phrase.STREAM], "Or stream the shapes", "Or add --stream"),
        (["stream the shapes"], "stream the shapes", "stream the shapes"),
        (["No file max_bins.csv"], "No file max_bins.csv", "No file max_bins.csv"),
    ],
)
def test_options_become_flags_and_other_words_stay(parts, python, command):
    error = InputError(*parts)
    assert (str(error), explain(error)) == (python, command)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_lists_each_command_and_gives_an_example(command):
    assert f" {command} " in run("--help").words
    assert run(command, "--help").words.count(f"momhist {command} ") >= 2


def test_help_and_version_load_neither_numpy_nor_numba():
    script = (
        "import sys; from momhist.cli import main\n"
        f"for words in [['--version'], ['--help'], *([name, '--help'] for name in {COMMANDS})]:\n"
        "    assert main(words) == 0\n"
        "assert not {'numpy', 'numba'} & set(sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.decode().split()[0] == version("momhist")


def test_a_small_job_does_not_import_numba():
    script = (
        "import sys; from momhist.cli import main\n"
        "assert main(['analyze', '--example', 'weber']) == 0 and 'numba' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert b"123 shapes" in done.stdout


@posix
def test_a_later_run_reads_standard_input_in_silence_and_keeps_to_an_ascii_locale():
    text = "größe\n1\n2\n4\n8\n".encode()
    for _ in ("first", "later"):
        done = subprocess.run(
            [*COMMAND, "analyze", "-"], input=text, capture_output=True, env=environment(LC_ALL="C")
        )
    assert (done.returncode, done.stderr) == (0, b"")
    assert "###" in done.stdout.decode("ascii")


def start(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    command = [*COMMAND, "analyze", "--example", "faithful", *arguments]
    return subprocess.Popen(command, env=environment(TERM="xterm"), **streams)


@posix
def test_a_closed_pipe_is_quiet():
    with start("--format", "json") as process:
        process.stdout.readline()
        process.stdout.close()
        complaints = [line for line in process.stderr if not line.startswith(b"Compiling")]
        assert (complaints, process.wait()) == ([], 0)


@posix
def test_a_long_run_shows_progress_on_a_terminal_and_ctrl_c_leaves_nothing(tmp_path):
    screen, terminal = os.openpty()
    with start("--format", "csv", "-o", tmp_path / "out.csv", stderr=terminal) as process:
        os.close(terminal)
        seen = b""
        while b"Writing shapes" not in seen:
            seen += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # How Linux says that the terminal has closed.
            while more := os.read(screen, 4096):
                seen += more
        assert process.wait() == 130
    os.close(screen)
    assert b"Traceback" not in seen
    assert list(tmp_path.iterdir()) == []
