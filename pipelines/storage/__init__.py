"""Files, inputs and leases, on a disk or an object store."""
