"""What running on Flink needs beyond Beam's own options."""

import re
import zipfile

import apache_beam as beam
from apache_beam.options.pipeline_options import FlinkRunnerOptions, PipelineOptions

from bnner.errors import UsageError

# Those of Beam's `FlinkPipelineOptions`, which its Python SDK learns of only from a running job server.
_NAMES = """
    allow_non_restored_state attached_mode auto_balance_write_files_sharding_enabled auto_watermark_interval
    checkpoint_timeout_millis checkpointing_interval checkpointing_mode disable_metrics enable_stable_input_drain
    execution_mode_for_batch execution_retry_delay externalized_checkpoints_enabled fail_on_checkpointing_errors
    faster_copy file_input_split_max_size_m_b finish_bundle_before_checkpointing flink_conf_dir
    force_slot_sharing_group force_unaligned_checkpoint_enabled job_check_interval_in_secs latency_tracking_interval
    max_bundle_size max_bundle_time_mills min_pause_between_checkpoints num_concurrent_checkpoints
    number_of_execution_retries object_reuse operator_chaining re_iterable_group_by_key_result
    report_checkpoint_duration retain_externalized_checkpoints_on_cancellation savepoint_path
    shutdown_sources_after_idle_ms state_backend state_backend_factory state_backend_storage_path
    unaligned_checkpoint_enabled
"""
FLINK_FLAGS = [f"--{name}" for name in _NAMES.split()]


def check_job_server(options: PipelineOptions) -> None:
    """A job server of another Beam than the SDK's is not supported, and would fail late and obscurely."""
    jar = options.view_as(FlinkRunnerOptions).flink_job_server_jar
    version = _beam_version_of(jar) if jar else None
    if version and version != beam.__version__:
        raise UsageError(
            f"the Flink job server {jar} is of Beam {version}, but Beam {beam.__version__} is installed. "
            f"Here and on the task managers, install apache-beam=={version}; "
            "for bnner's own job server, pip install '.[flink]' does that"
        )


def _beam_version_of(jar: str) -> str | None:
    """None if it cannot be told, as for a URL. Beam itself reports a jar that it cannot use."""
    try:
        with zipfile.ZipFile(jar) as archive:
            properties = archive.read("org/apache/beam/sdk/sdk.properties").decode()
    except (OSError, KeyError, zipfile.BadZipFile):
        return None
    found = re.search(r"^version=(\d+\.\d+\.\d+)\s*$", properties, re.MULTILINE)
    return found[1] if found else None
