"""A Beam worker process that ends with the process that started it.

The local runner starts it, and so does a Flink task manager, as `bnner-worker` in Beam's PROCESS environment.
"""

import argparse
import logging
import os
import signal
import threading
import time
import warnings

from .process import tune_process
from .proxy import exempt_loopback


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.1)
    os._exit(1)


def _provisioned(endpoint: str, worker_id: str) -> dict[str, str]:
    """What Beam's container entry point would ask the runner for, less the packages: ours is installed."""
    import grpc
    from apache_beam.portability.api import beam_provision_api_pb2, beam_provision_api_pb2_grpc
    from google.protobuf import json_format, text_format

    with grpc.insecure_channel(endpoint) as channel:
        service = beam_provision_api_pb2_grpc.ProvisionServiceStub(channel)
        request = beam_provision_api_pb2.GetProvisionInfoRequest()
        info = service.GetProvisionInfo(request, metadata=[("worker_id", worker_id)], timeout=60).info
    return {
        "WORKER_ID": worker_id,
        "PIPELINE_OPTIONS": json_format.MessageToJson(info.pipeline_options),
        "LOGGING_API_SERVICE_DESCRIPTOR": text_format.MessageToString(info.logging_endpoint),
        "CONTROL_API_SERVICE_DESCRIPTOR": text_format.MessageToString(info.control_endpoint),
        "RUNNER_CAPABILITIES": " ".join(info.runner_capabilities),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parent", type=int, default=os.getppid())
    parser.add_argument("--id")
    parser.add_argument("--provision_endpoint")
    arguments, _ = parser.parse_known_args()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    threading.Thread(target=_exit_with, args=(arguments.parent,), daemon=True).start()
    tune_process()
    exempt_loopback()
    warnings.simplefilter("ignore")
    logging.getLogger().addHandler(logging.NullHandler())  # Beam sends the log to the runner; once is enough.
    if arguments.provision_endpoint:
        os.environ.update(_provisioned(arguments.provision_endpoint, arguments.id))
    from apache_beam.runners.worker import sdk_worker_main

    sdk_worker_main.main([])
    os._exit(0)  # Freeing the model object by object would only keep the parent waiting.


if __name__ == "__main__":
    main()
