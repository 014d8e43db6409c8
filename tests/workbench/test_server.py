"""The guards of a running workbench, and the command that starts it."""

import http.client
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import httpx
import pytest
from click.testing import CliRunner

from silforge.cli.main import cli
from silforge.workbench.guard import MAX_REQUEST_BYTES


@pytest.fixture
def client(study, serve):
    address = serve(study("tunnel")).address
    with httpx.Client(base_url=address, headers={"Origin": address.rsplit("/", 2)[0]}, trust_env=False) as client:
        yield client


def test_the_page_comes_with_a_strict_policy(client):
    answer = client.get("")
    policy = answer.headers["content-security-policy"]
    assert answer.status_code == 200
    assert "default-src 'none'" in policy
    assert "unsafe" not in policy
    assert client.get("main.js").headers["content-type"].startswith("text/javascript")


@pytest.mark.parametrize("path", ["/", "/main.js", "/wrong/", "/api/open", "/wrong/api/open", "/é/"])
def test_nothing_is_served_without_the_token(client, path):
    address = client.headers["Origin"] + path
    assert (client.get(address).status_code, client.post(address, json={}).status_code) == (403, 403)


@pytest.mark.parametrize(
    "headers",
    [{"Host": "other.invalid"}, {"Host": "127.0.0.1"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}],
)
def test_another_host_or_origin_is_refused(client, headers):
    assert client.post("api/open", json={}).status_code == 200
    assert client.post("api/open", json={}, headers=headers).status_code == 403


def test_a_change_needs_an_origin(client):
    del client.headers["Origin"]
    assert client.post("api/save", json={}).status_code == 403


def test_a_request_that_is_too_long_is_refused_before_it_is_read(client):
    connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port, timeout=10)
    headers = {"Origin": client.headers["Origin"], "Content-Length": str(MAX_REQUEST_BYTES + 1)}
    connection.request("POST", f"{client.base_url.path}api/view", headers=headers)
    assert connection.getresponse().status == 413
    connection.close()
    assert client.post("api/view", content=iter([b"{}"])).status_code == 411


@pytest.mark.parametrize("name", ["..%2Fapp.py", "%2E%2E", "..%5Capp.py", "study.yaml"])
def test_only_the_pages_own_files_are_served(client, name):
    assert client.get(name).status_code == 404


def test_bad_requests_get_a_reason_and_no_crash(client):
    assert client.post("api/view", content=b"[[[").status_code == 400
    assert client.post("api/start", json={"name": "../README"}).status_code == 422
    assert client.post("api/import?name=x.xlsx", content=b"PK junk").status_code == 422
    assert client.post("api/view", json={"base": "forgotten"}).status_code == 410
    rows = [{"key": [], "cells": {"cause": "x", "ipl:9": "y", "name": "z"}}, {"key": ["a", "b"], "remove": True}]
    for action in (
        "set",
        "tick",
        "add",
        "rename",
        "delete",
        "up",
        "stage",
        "scenarios",
        "design",
        "outcomes",
        "mitigators",
    ):
        for path in (["format", "x"], [7], ["waivers", 9, "code"], ["subsystems", 0], ["no", "such"], ["title"]):
            asked = {"text": "format: 1\n", "edits": [{"action": action, "path": path, "text": "x", "rows": rows}]}
            assert client.post("api/view", json=asked).status_code == 200, asked


def test_each_run_has_its_own_token(study, serve):
    assert urlsplit(serve(study()).address).path != urlsplit(serve(study()).address).path


def test_a_port_that_is_taken_is_a_plain_error(study, serve):
    port = urlsplit(serve(study()).address).port
    outcome = CliRunner().invoke(cli, ["serve", str(study()), "--port", str(port), "--no-browser"])
    assert outcome.exit_code == 2
    assert f"port {port} cannot be used" in outcome.output


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_the_command_needs_no_study_prints_its_loopback_address_and_stops_on_ctrl_c():
    command = [sys.executable, "-m", "silforge", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        try:
            address = next(line.strip() for line in process.stdout if "http://" in line)
            assert urlsplit(address).hostname == "127.0.0.1"
            assert httpx.get(address, trust_env=False).status_code == 200
            process.send_signal(signal.SIGINT)
            assert (process.wait(20), process.stderr.read()) == (0, "")
        finally:
            process.kill()
