"""Ctrl-C, with a real server that is in the middle of everything."""

import os
import re
import signal
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import psutil
import pytest

from tests.databases import sql
from tests.jobs.remote import call
from tests.services import wait_for
from tests.support import HCRLAB
from tests.uploads import upload, workbook


def reader_of(server):
    for child in server.children():
        with suppress(psutil.Error):
            if "workbook_process" in " ".join(child.cmdline()):
                child.suspend()  # as if the workbook were a slow one
                return child
    return None


@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["to the group", "to the server"])
def test_ctrl_c_in_mid_job_fit_and_upload_stops_every_process_quietly(database, laptop, gate, send):
    sql(database, "DELETE FROM batches")
    gate.shut()
    env = os.environ | laptop | {"HCRLAB_DATA_DIR": str(database.parent), "HCRLAB_PROCESSES": "2"}
    command, pipes = [*HCRLAB, "serve", "--port", "0", "--no-browser"], dict.fromkeys(("stdout", "stderr"), -1)
    with ExitStack() as stack:
        # Tests that were started in a shell's background ignore Ctrl-C, and a child would inherit that.
        stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        pool = stack.enter_context(ThreadPoolExecutor(1))
        process = stack.enter_context(psutil.Popen(command, env=env, text=True, process_group=0, **pipes))
        stack.callback(lambda: process.poll() is None and process.kill())
        ready = next(filter(None, (re.search(r"ready at (http://\S+:(\d+))/", line) for line in process.stdout)))
        server = SimpleNamespace(url=ready[1])

        rule = {"rule": "gated"}
        call(server, "POST", "/jobs", json={"fishery": "trl", "rules": [rule], "replicates": 2}).raise_for_status()
        for _ in range(10):
            call(server, "POST", "/fisheries/example/fits", json={"oms": ["base"]}).raise_for_status()
        half_sent = stack.enter_context(socket.create_connection(("127.0.0.1", int(ready[2]))))
        half_sent.sendall(b"POST /api/v1/tables HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999\r\n\r\n{")
        files = [upload("t.xlsx", workbook({"t": [["year", "catch"], [2000, 1]]}))] * 20
        uploading = pool.submit(call, server, "POST", "/tables", json={"files": files})
        wait_for(lambda: reader_of(process), "a workbook to be read")
        gate.holding()
        running = "SELECT DISTINCT kind FROM batches JOIN jobs ON jobs.id = job_id WHERE state = 'running'"
        wait_for(lambda: len(sql(database, running)) == 2, "a job and a fit to run together")

        children = process.children(recursive=True)
        send(process.pid, signal.SIGINT)
        _, complaints = process.communicate(timeout=20)  # a workbook alone may take 30 s
        assert (len(children), psutil.wait_procs(children, 5)[1]) == (3, [])
        assert (process.returncode, complaints) == (130, "")
        assert uploading.result().json()["detail"] == "The server is stopping."
    assert sql(database, "SELECT DISTINCT losses FROM batches") == [(0,)]
    assert sql(database, running) == []
    assert sql(database, "PRAGMA integrity_check") == [("ok",)]
