from types import SimpleNamespace

import apache_beam as beam
import pytest
from apache_beam.options.pipeline_options import PipelineOptions
from apache_beam.runners.portability.flink_runner import FlinkRunner
from apache_beam.runners.portability.fn_api_runner import FnApiRunner

from bnner_pipelines.problems import JobLeftRunning
from bnner_pipelines.runners import dataflow, runner
from bnner_pipelines.storage.lease import Lease


def test_a_pipelines_own_runner_counts():
    options = runner.options_of(beam.Pipeline(FlinkRunner(), PipelineOptions(["--parallelism=3"])))
    assert (runner.name_of(options), runner.is_local(options), runner.share_count(options)) == ("flink", False, 12)
    assert runner.is_local(runner.options_of(beam.Pipeline(FnApiRunner(), PipelineOptions([]))))


@pytest.mark.parametrize(("has_ended", "error", "leases"), [(False, JobLeftRunning, 1), (True, ConnectionError, 0)])
def test_a_dataflow_job_keeps_its_lease_until_it_is_seen_to_end(tmp_path, capsys, has_ended, error, leases):
    def fail():
        raise ConnectionError

    result = SimpleNamespace(job_id=lambda: "j-1", wait_until_finish=fail, is_in_terminal_state=lambda: has_ended)
    lease = Lease.take(str(tmp_path), outlives_process=True, activity_folder=str(tmp_path / "receipts"))
    with pytest.raises(error), lease.released_on_error():
        dataflow.follow(result, PipelineOptions(["--project=p", "--region=r"]))
    assert len(list(tmp_path.glob("leases/*.json"))) == leases
    assert "dataflow/jobs/r/j-1?project=p" in capsys.readouterr().err
