"""Input that is too large, and output that cannot be written."""

import os
import shlex
import signal
import subprocess
import sys
import time

from program_case import ProgramCase, needs

# Lowers the limit on file size once MPI has made its own files: the parameter file is a pipe, which
# opens only when rank 0 asks for it.
WITH_SMALL_DISK = """
import os, resource, sys, threading, subprocess
program = subprocess.Popen(sys.argv[1:], close_fds=False)
def feed():
    with open("pipe.xml", "w") as pipe:
        resource.prlimit(program.pid, resource.RLIMIT_FSIZE, (5000, 5000))
        pipe.write("<ParameterList/>")
if os.environ.get("OMPI_COMM_WORLD_RANK", os.environ.get("PMI_RANK", "0")) == "0":
    threading.Thread(target=feed, daemon=True).start()
sys.exit(program.wait())
"""


class LimitsTest(ProgramCase):
    @needs("EXPAT", "YAMLCPP")
    def test_oversized_parameter_files_are_refused_with_the_limit(self):
        start, end = '<ParameterList name="{}">'.format, "</ParameterList>"
        cases = [
            ("a.xml", start("a") * 10000, "32 levels"),
            ("a.xml", start("a" * 250) * 9, "1000 characters"),
            ("a.xml", start("a") + (start("b") + end) * 12001, "12000 sublists"),
            ("a.xml", "<ParameterList" + "".join(f' a{i}=""' for i in range(101)), "100 attrib"),
            ("a.yaml", "a: " + '{"}": ' * 20000, "32 levels"),
            ("a.yaml", "".join(" " * i + "a" * 250 + ":\n" for i in range(9)), "1000 characters"),
            ("a.yaml", "a:\n b: 1\n" * 12001, "12000 sublists")]
        for index, (name, text, limit) in enumerate(cases):
            (self.folder / name).write_text(text)
            self.assert_refused("the limit of " + limit, name, ranks=[1 if index % 4 else 3])

    def results(self):
        return {path.name: path.read_bytes() for path in self.output.iterdir() if path.is_file()}

    def test_a_full_disk_leaves_the_previous_result(self):
        self.solve(settings=["Basis/Order=1"])
        before = self.results()
        os.mkfifo(self.folder / "pipe.xml")
        for launcher in [], [*shlex.split(os.environ["HISCHUR_MPIEXEC"]), "3"]:
            run = subprocess.run(
                [*launcher, sys.executable, "-c", WITH_SMALL_DISK, os.environ["HISCHUR_PROGRAM"],
                 "pipe.xml", "--output", self.output], cwd=self.folder, timeout=300,
                capture_output=True, encoding="utf-8", stdin=subprocess.DEVNULL)
            self.assertEqual(run.returncode, 2, run.stderr)
            self.assertEqual(run.stderr.count('coefficients.mtx": File too large'), 1, run.stderr)
            self.assertEqual(self.results(), before)
            self.assertEqual(list(self.output.glob(".hischur-*")), [])

    def test_a_kill_while_writing_leaves_the_previous_result(self):
        self.solve()
        before = self.results()
        command = [os.environ["HISCHUR_PROGRAM"], "--output", self.output,
                   "--set", "Problem/Elements per Side=60", "--set", "Basis/Dimension=6"]
        # The program runs in short steps, and is looked at only while it is stopped.
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as program:
            try:
                while True:
                    os.kill(program.pid, signal.SIGSTOP)
                    state = os.waitid(os.P_PID, program.pid, os.WSTOPPED | os.WEXITED | os.WNOWAIT)
                    staged = list(self.output.glob(".hischur-*/*"))
                    if staged or state.si_code != os.CLD_STOPPED:
                        break
                    os.kill(program.pid, signal.SIGCONT)
                    time.sleep(0.001)
            finally:
                program.kill()
        if not staged or len(staged) >= len(before):
            self.skipTest("the machine was too busy to catch the program while it wrote")
        self.assertEqual(self.results(), before)
        self.assertEqual(self.solve(settings=["Basis/Order=1"])["blocks"], 2)
