"""Amazon S3, and stores that speak its protocol."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import IO, Any

import boto3
import urllib3
from apache_beam.options.pipeline_options import PipelineOptions, S3Options
from botocore import exceptions
from botocore.config import Config

from .concurrently import THREADS
from .objects import REPLACED, SILENCE_SECONDS, ObjectStore, PassingError, StoreUnavailable, split
from .store import File

_KEYS_PER_DELETE = 1000
_PASSING_CODES = ("RequestTimeout", "OperationAborted", "ConditionalRequestConflict", "BadDigest")
_CREDENTIAL_CODES = ("InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken")
_REASON_OF_CODE = {
    "InvalidObjectState": "the object is archived, as in GLACIER; restore it first",
    "PreconditionFailed": REPLACED,
}
_BROKEN_CONNECTION = (
    exceptions.ConnectionError,
    exceptions.HTTPClientError,
    exceptions.IncompleteReadError,
    urllib3.exceptions.HTTPError,
)


class S3(ObjectStore):
    name = "S3"

    def __init__(self, options: PipelineOptions) -> None:
        given = options.view_as(S3Options)
        config = Config(
            connect_timeout=SILENCE_SECONDS,
            read_timeout=SILENCE_SECONDS,
            retries={"total_max_attempts": 1},
            max_pool_connections=THREADS,
        )
        with self.translated_errors():
            self._client = boto3.session.Session().client(
                "s3",
                config=config,
                endpoint_url=given.s3_endpoint_url,
                region_name=given.s3_region_name,
                api_version=given.s3_api_version,
                use_ssl=not given.s3_disable_ssl,
                verify=given.s3_verify,
                aws_access_key_id=given.s3_access_key_id,
                aws_secret_access_key=given.s3_secret_access_key,
                aws_session_token=given.s3_session_token,
            )

    @contextlib.contextmanager
    def translated_errors(self) -> Iterator[None]:
        try:
            yield
        except exceptions.ClientError as error:
            raise _refusal(error.response) from error
        except _BROKEN_CONNECTION as error:
            raise PassingError(str(error)) from error
        except exceptions.NoCredentialsError as error:
            raise StoreUnavailable(
                "no credentials for S3 were found; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE"
            ) from error
        except exceptions.ParamValidationError as error:
            raise OSError("this is not a valid name for a bucket or object") from error
        except exceptions.BotoCoreError as error:
            raise StoreUnavailable(f"cannot use S3: {error}") from error

    def head(self, path: str) -> File:
        found = self._client.head_object(**_address(path))
        return File(path, found["ContentLength"], found["LastModified"].timestamp(), found.get("ETag"))

    def list_page(self, prefix: str, recursive: bool, token: str | None) -> tuple[list[File], str | None]:
        bucket, key = split(prefix)
        query = {"Bucket": bucket, "Prefix": key}
        if not recursive:
            query["Delimiter"] = "/"
        if token:
            query["ContinuationToken"] = token
        page = self._client.list_objects_v2(**query)
        found = [
            File(f"s3://{bucket}/{each['Key']}", each["Size"], each["LastModified"].timestamp(), each.get("ETag"))
            for each in page.get("Contents", ())
        ]
        return found, page.get("NextContinuationToken")

    def get(self, path: str) -> bytes:
        return bytes(self._client.get_object(**_address(path))["Body"].read())

    def get_range(self, file: File, start: int, end: int) -> bytes:
        version = {"IfMatch": file.etag} if file.etag else {}
        found = self._client.get_object(**_address(file.path), Range=f"bytes={start}-{end - 1}", **version)
        return bytes(found["Body"].read())

    def put(self, path: str, content: IO[bytes], size: int) -> None:
        self._client.put_object(**_address(path), Body=content, ContentLength=size)

    def delete(self, paths: Sequence[str]) -> None:
        keys_of_bucket = defaultdict(list)
        for bucket, key in map(split, paths):
            keys_of_bucket[bucket].append(key)
        for bucket, keys in keys_of_bucket.items():
            for start in range(0, len(keys), _KEYS_PER_DELETE):
                self.request(f"s3://{bucket}", self._delete_keys, bucket, keys[start : start + _KEYS_PER_DELETE])

    def _delete_keys(self, bucket: str, keys: Sequence[str]) -> None:
        objects = [{"Key": key} for key in keys]
        answer = self._client.delete_objects(Bucket=bucket, Delete={"Objects": objects, "Quiet": True})
        for failure in answer.get("Errors", ()):
            kind = PassingError if failure["Code"] in ("InternalError", "SlowDown") else OSError
            raise kind(f"{failure['Key']}: {failure['Message']}")


def _address(path: str) -> dict[str, str]:
    bucket, key = split(path)
    return {"Bucket": bucket, "Key": key}


def _refusal(response: dict[str, Any]) -> Exception:
    status = response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
    code, message = (response.get("Error", {}).get(name, "") for name in ("Code", "Message"))
    reason = _REASON_OF_CODE.get(code, f"{message.rstrip('.')} ({code})")
    if status == 429 or status >= 500 or code in _PASSING_CODES:
        return PassingError(reason)
    if code in _CREDENTIAL_CODES:
        return StoreUnavailable(f"S3 refuses the credentials: {reason}")
    return FileNotFoundError(reason) if status == 404 else OSError(reason)
