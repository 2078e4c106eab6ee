"""Follows a job that Dataflow has accepted."""

import sys
from typing import Any

from apache_beam.options.pipeline_options import GoogleCloudOptions, PipelineOptions

from ..problems import JobLeftRunning

_POLLING_ATTEMPTS = 3


def follow(result: Any, options: PipelineOptions) -> None:
    """Says where the job is, and waits for it. Losing sight of a job does not end it."""
    cloud, job_id = options.view_as(GoogleCloudOptions), result.job_id()
    console = f"https://console.cloud.google.com/dataflow/jobs/{cloud.region}/{job_id}?project={cloud.project}"
    print(f"Dataflow job {job_id}: {console}", file=sys.stderr)
    for attempt in range(1, _POLLING_ATTEMPTS + 1):
        try:
            result.wait_until_finish()
            return
        except Exception as error:
            if result.is_in_terminal_state():
                raise
            if attempt == _POLLING_ATTEMPTS:
                raise JobLeftRunning(
                    f"lost sight of Dataflow job {job_id}, which may still be running and keeps the output folder; "
                    f"follow or cancel it at {console}"
                ) from error
