"""Keeps a proxy in the environment out of the traffic between Beam's processes on one machine."""

import os

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_GRPC_EXEMPTIONS, _GENERAL_EXEMPTIONS = "no_grpc_proxy", "no_proxy"


def exempt_loopback() -> None:
    """gRPC sends even localhost through `http_proxy`. Only gRPC reads this variable, so stores keep their proxy."""
    # Once its own list is set, gRPC no longer looks at the general one.
    exempt = os.environ.get(_GRPC_EXEMPTIONS, os.environ.get(_GENERAL_EXEMPTIONS, "")).split(",")
    os.environ[_GRPC_EXEMPTIONS] = ",".join(dict.fromkeys(filter(None, [*exempt, *_LOOPBACK])))
