"""Google Cloud Storage."""

import contextlib
import http.client
import os
from collections.abc import Iterator, Sequence
from typing import IO, Any

import google.auth
import google.auth.exceptions
import urllib3
from apache_beam.io.gcp.gcsio import create_storage_client
from apache_beam.options.pipeline_options import PipelineOptions
from google.api_core.exceptions import GoogleAPICallError

from .concurrently import map_concurrently
from .objects import REPLACED, SILENCE_SECONDS, ObjectStore, PassingError, StoreUnavailable, split
from .store import File

_ONE_TRY = {"timeout": SILENCE_SECONDS, "retry": None}
# The errors of `requests` are `OSError`s.
_BROKEN_CONNECTION = (
    OSError,
    http.client.HTTPException,
    urllib3.exceptions.HTTPError,
    google.auth.exceptions.TransportError,
)
_NO_CREDENTIALS = (
    "no credentials for Google Cloud Storage were found; "
    "set GOOGLE_APPLICATION_CREDENTIALS, or run `gcloud auth application-default login`"
)


def _has_credentials() -> bool:
    """Asked once here, because Beam would go on asking for half a minute."""
    if os.environ.get("STORAGE_EMULATOR_HOST"):
        return False
    try:
        google.auth.default()
    except google.auth.exceptions.DefaultCredentialsError as error:
        if os.environ.get("GOOGLE_APPLICATION_CREDENTIALS"):
            raise StoreUnavailable(f"cannot use GOOGLE_APPLICATION_CREDENTIALS: {error.args[0]}") from error
        return False  # A public bucket needs none.
    return True


class GoogleCloudStorage(ObjectStore):
    name = "Google Cloud Storage"

    def __init__(self, options: PipelineOptions) -> None:
        self._is_anonymous = not _has_credentials()
        self._client = create_storage_client(options, use_credentials=not self._is_anonymous)

    @contextlib.contextmanager
    def translated_errors(self) -> Iterator[None]:
        try:
            yield
        except GoogleAPICallError as error:
            raise self._refusal(error.code or 500) from error
        except _BROKEN_CONNECTION as error:
            raise PassingError(str(error)) from error
        except google.auth.exceptions.GoogleAuthError as error:
            if error.retryable:
                raise PassingError(str(error)) from error
            raise self._without_access(str(error)) from error

    def _without_access(self, reason: str) -> StoreUnavailable:
        refused = f"{self.name} refuses the credentials: {reason}"
        return StoreUnavailable(_NO_CREDENTIALS if self._is_anonymous else refused)

    def _refusal(self, status: int) -> Exception:
        reason = f"{http.client.responses.get(status, 'Error')} ({status})"
        if status in (408, 429) or status >= 500:
            return PassingError(reason)
        if status == 401:
            return self._without_access(reason)
        if status == 404:
            return FileNotFoundError(reason)
        if status == 403 and self._is_anonymous:
            return OSError(f"{reason}; {_NO_CREDENTIALS}")
        return OSError(REPLACED if status == 412 else reason)

    def _blob(self, path: str) -> Any:
        bucket, key = split(path)
        return self._client.bucket(bucket).blob(key)

    def head(self, path: str) -> File:
        blob = self._blob(path)
        blob.reload(**_ONE_TRY)
        return _described(blob)

    def list_page(self, prefix: str, recursive: bool, token: str | None) -> tuple[list[File], str | None]:
        bucket, key = split(prefix)
        delimiter = None if recursive else "/"
        listing = self._client.list_blobs(bucket, prefix=key, delimiter=delimiter, page_token=token, **_ONE_TRY)
        found = [_described(blob) for blob in next(listing.pages)]
        return found, listing.next_page_token

    def get(self, path: str) -> bytes:
        return self._download(path)

    def get_range(self, file: File, start: int, end: int) -> bytes:
        return self._download(file.path, start=start, end=end - 1, if_generation_match=file.generation)

    def _download(self, path: str, **which: int | None) -> bytes:
        # As stored: an object that is served unzipped has neither its listed size nor ranges.
        return bytes(self._blob(path).download_as_bytes(raw_download=True, checksum=None, **which, **_ONE_TRY))

    def put(self, path: str, content: IO[bytes], size: int) -> None:
        self._blob(path).upload_from_file(content, size=size, **_ONE_TRY)

    def delete(self, paths: Sequence[str]) -> None:
        map_concurrently(self._delete_one, paths)

    def _delete_one(self, path: str) -> None:
        with contextlib.suppress(FileNotFoundError):
            self.request(path, lambda: self._blob(path).delete(**_ONE_TRY))


def _described(blob: Any) -> File:
    # Not the object's own ETag, which changes with its metadata.
    digest = blob.md5_hash or blob.crc32c
    return File(f"gs://{blob.bucket.name}/{blob.name}", blob.size, blob.updated.timestamp(), digest, blob.generation)
