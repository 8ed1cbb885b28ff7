"""A history on the test server."""

import json
from pathlib import Path
from typing import Any

import requests
from bioblend.galaxy import GalaxyInstance

JOB_SECONDS = 900


class History:
    def __init__(self, galaxy: GalaxyInstance) -> None:
        self.galaxy = galaxy
        self.id = galaxy.histories.create_history("gcat tests")["id"]

    def upload(self, *paths: Path) -> dict[str, dict[str, str]]:
        """In one job, as starting a job is what takes the time. Galaxy detects the datatypes, as it does for users."""
        elements = [{"src": "files", "name": path.name, "ext": "auto", "auto_decompress": True} for path in paths]
        targets = [{"destination": {"type": "hdas"}, "elements": elements}]
        answer = requests.post(
            f"{self.galaxy.url}/tools/fetch",
            headers={"x-api-key": self.galaxy.key},
            data={"history_id": self.id, "targets": json.dumps(targets)},
            files={f"files_{number}|file_data": (path.name, path.read_bytes()) for number, path in enumerate(paths)},
            timeout=JOB_SECONDS,
        )
        answer.raise_for_status()
        started = answer.json()
        self.galaxy.jobs.wait_for_job(started["jobs"][0]["id"], maxwait=JOB_SECONDS, interval=1)
        return {path.name: {"src": "hda", "id": new["id"]} for path, new in zip(paths, started["outputs"], strict=True)}

    def run(self, form: dict[str, Any]) -> dict[str, Any]:
        started = self.galaxy.tools.run_tool(self.id, "gcat", form)["jobs"][0]["id"]
        self.galaxy.jobs.wait_for_job(started, maxwait=JOB_SECONDS, interval=1, check=False)
        return self.galaxy.jobs.show_job(started, full_details=True)

    def download(self, job: dict[str, Any], output: str) -> bytes:
        assert job["state"] == "ok", job["tool_stderr"]
        return self.galaxy.datasets.download_dataset(job["outputs"][output]["id"])
