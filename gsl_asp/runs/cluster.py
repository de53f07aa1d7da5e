"""The only module that knows Dask.

A task does its work in a worker process of ours, beside the Dask worker. So limits hold as they do on one
machine, a crash takes no other task with it, and work that nobody waits for can be stopped.
"""

from __future__ import annotations

import logging
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cache
from typing import Any, Final, Self, TypeVar

from gsl_asp.errors import GslError
from gsl_asp.formats.addresses import without_secrets
from gsl_asp.runs.pool import CannotWorkError, CrashError, Limits, Pool, StoppedError
from gsl_asp.version import VERSION

_T = TypeVar("_T")

CONNECTING: Final = 10  # seconds to wait for the scheduler,
UNMANNED: Final = 60  # and for a worker while it has none
_LATECOMER: Final = "a worker that joined later"
_LINGERING: Final = 5  # seconds that an idle process of ours stays on a worker's machine


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            hint = "install it with: pip install 'gsl-asp[cluster]'"
            raise CannotWorkError("--scheduler needs Dask Distributed", hint=hint) from None
        for name in list(logging.root.manager.loggerDict):
            if name.partition(".")[0] == "distributed":
                logging.getLogger(name).disabled = True  # each failure is told once, by us
        # Our tasks carry their files, since the workers have no other way to them.
        warnings.filterwarnings("ignore", "Sending large graph", UserWarning)
        self.address, self._name = address, without_secrets(address)
        self._dask: Any = distributed
        self._is_closed = False
        if not address.strip() or "@" in address:  # without an address, Dask would start a cluster of its own
            raise CannotWorkError("this is no address of a scheduler", hint="write tcp://HOST:PORT")
        try:
            self._client = self._dask.Client(address, timeout=CONNECTING, set_as_default=False)
        except Exception as error:
            hint = "write tcp://HOST:PORT, as `dask scheduler` prints it"
            cause = str(error.__cause__ or error).replace(address, self._name).rpartition(">: ")[2]
            raise CannotWorkError(f"cannot reach the scheduler {self._name}: {cause}", hint=hint) from None
        try:
            self.threads = self._manned()
            self._refuse_other_versions()
        except BaseException:
            self.__exit__()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._is_closed = True
        with suppress(Exception):
            self._client.close(timeout=0.5)

    def _manned(self) -> int:
        """The number of threads that the workers have, once there is one."""
        end = time.monotonic() + UNMANNED
        while not self._is_closed:
            try:
                if threads := sum(self._client.nthreads().values()):
                    return int(threads)
            except Exception:
                raise self._lost() from None
            if time.monotonic() > end:
                cause = f"the scheduler {self._name} has had no worker for {UNMANNED} s"
                raise CannotWorkError(cause, hint=f"start one with: dask worker {self._name}")
            time.sleep(0.2)
        raise StoppedError

    def _refuse_other_versions(self) -> None:
        try:
            found = self._client.run(_version, on_error="return")
            found["the scheduler"] = self._client.run_on_scheduler(_version)
        except ImportError as error:
            found = {"the scheduler": error}
        except (CancelledError, OSError):
            raise self._lost() from None
        for where, version in sorted(found.items()):
            if isinstance(version, str | ImportError) and version != VERSION:
                raise _other_version(where, version if isinstance(version, str) else None, VERSION)

    def _lost(self) -> CannotWorkError:
        return CannotWorkError(f"the connection to the scheduler {self._name} was lost")

    def start(
        self, function: Callable[..., _T], arguments: tuple[object, ...], limits: Limits
    ) -> Callable[[], _T]:
        """Gives what waits for the end of a `Pool.call` in the cluster. If its worker is lost, another takes over."""
        request = pickle.dumps((function, arguments, limits))
        try:
            future = self._client.submit(_perform, request, VERSION, key=f"gsl-{uuid.uuid4().hex}")
        except Exception:
            raise self._lost() from None
        return lambda: self._result(future)

    def _result(self, future: Any) -> Any:
        while True:
            try:
                future.exception(timeout=2)  # only waits: fetching the result may take any time
                has_failed, content = pickle.loads(future.result())
            except TimeoutError:
                self._manned()
                continue
            except self._dask.KilledWorker:
                raise CrashError("each Dask worker that took this on was lost") from None
            except (CancelledError, OSError):
                raise self._lost() from None
            except ImportError:
                raise _other_version(_LATECOMER, None, VERSION) from None
            future.release()
            if has_failed:
                raise content
            return content


def _other_version(where: str, found: str | None, wanted: str) -> CannotWorkError:
    has = f"has gsl-asp {found}" if found else "lacks gsl-asp"
    hint = f"install the same everywhere: pip install 'gsl-asp[cluster]=={wanted}'"
    return CannotWorkError(f"{where} {has}, and this is {wanted}", hint=hint)


def _version() -> str:
    return VERSION


@cache
def _pool(threads: int) -> Pool:
    return Pool(threads)


def _perform(request: bytes, version: str) -> bytes:
    """Runs in a thread of a Dask worker, which may have joined after the versions were compared."""
    import distributed

    if version != VERSION:
        return pickle.dumps((True, _other_version(_LATECOMER, VERSION, version)))
    worker: Any = distributed.get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    function, arguments, limits = pickle.loads(request)
    pool = _pool(worker.state.nthreads)
    try:
        answer = pool.call(function, arguments, limits, lambda: not task or task.state != "cancelled")
        return pickle.dumps((False, answer))
    except GslError as error:
        return pickle.dumps((True, error))
    except StoppedError:
        return pickle.dumps((True, CrashError("the cluster cancelled the task")))
    finally:
        tidying = threading.Timer(_LINGERING + 0.1, pool.dismiss_idle, [_LINGERING])
        tidying.daemon = True
        tidying.start()
