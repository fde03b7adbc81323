"""A run in the background, whose ranks a test can signal one by one."""

import os
import re
import signal
import subprocess
from pathlib import Path

from sweeps import wait_until


def is_alive(process_id):
    try:
        return Path(f"/proc/{process_id}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def children_of(process_id):
    try:
        lists = Path(f"/proc/{process_id}/task").glob("*/children")
        return [int(child) for children in lists for child in children.read_text().split()]
    except OSError:
        return []


def rank_of(process_id):
    try:
        variables = b"\0" + Path(f"/proc/{process_id}/environ").read_bytes()
    except OSError:
        return None
    found = re.search(rb"\0(?:OMPI_COMM_WORLD|PMI)_RANK=(\d+)", variables)
    return found and int(found[1])


class Job:
    def __init__(self, figlearn, *arguments, ranks=None):
        self.size = ranks
        self.seen = {}
        # Killed ranks leave their shared memory behind, so it goes into the test's folder.
        scratch = figlearn.folder / "mpi"
        environment = dict(os.environ)
        if ranks:
            scratch.mkdir(exist_ok=True)
            environment.update(OMPI_MCA_btl_vader_backing_directory=str(scratch))
        self.process = subprocess.Popen(
            figlearn.command(*arguments, ranks=ranks), cwd=figlearn.folder, env=environment,
            stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True,
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.is_running():
            self.send(signal.SIGKILL, *self.ranks())
            self.process.kill()
        self.process.wait()

    def is_running(self):
        return self.process.poll() is None

    def ranks(self):
        """The process id of each rank that has started."""
        if not self.size:
            return {0: self.process.pid}
        # MPICH's launcher starts them through a proxy.
        queue = children_of(self.process.pid)
        for child in queue:
            if (rank := rank_of(child)) is None:
                queue += children_of(child)
            else:
                self.seen[rank] = child
        return self.seen

    def send(self, number, *ranks):
        process_ids = self.seen if len(self.seen) == self.size else self.ranks()
        for rank in ranks:
            try:
                os.kill(process_ids[rank], number)
            except ProcessLookupError:
                pass

    def finish(self):
        """The exit status and the messages, once every rank is gone."""
        messages = self.process.communicate(timeout=120)[1]
        wait_until(lambda: not any(map(is_alive, self.seen.values())))
        return self.process.returncode, messages
