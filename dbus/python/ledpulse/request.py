# SPDX-License-Identifier: MIT
"""The life of a request for light, as the caller's thread sees it.

CPython can raise KeyboardInterrupt as a Python function begins, before any `try` in it, but not as
a C function begins. Wherever a request must end, the first step is therefore `_post_end`, which is
made of C functions alone. For the same reason, so are `__enter__` and `__exit__`.
"""

from functools import partial
from operator import attrgetter
from typing import TYPE_CHECKING, Any, TypeVar

from .worker import Result, Worker

Self = TypeVar("Self", bound="Request")

# An exception waits no longer than this for the light to end. The worker ends it regardless.
_ABANDON_S = 2


class _InstanceMethod(property):
    """A special method that each instance supplies, and that is looked up without Python code."""

    def __call__(self, instance: object, *arguments: object) -> Any:
        """Serve contextlib.ExitStack, which calls the method through the class."""
        return self.__get__(instance)(*arguments)


class Request:
    """A light that lasts until close(), or until the end of its `with` block."""

    def __init__(self, worker: Worker, led: str) -> None:
        self._worker = worker
        self._led = led
        self._failure: Exception | None = None
        self._is_ending = False
        self._ended = Result(worker)
        self._post_end = partial(worker.post, self._end_once)
        # __enter__ returns self, and leaves an item in `_entered` to show that it has run.
        self._entered: dict[str, Request] = {}
        self._enter = partial(self._entered.setdefault, "with", self)
        # __exit__ must post the end even if KeyboardInterrupt is raised as _on_exit() begins. So it
        # is a class: calling it runs _on_exit() as __init__, and however that ends, CPython drops
        # the instance and runs __del__. The instance is false, so `with` hides no exception.
        self._exit = type("Exit", (), {"__init__": staticmethod(self._on_exit), "__bool__": bool,
                                       "__del__": staticmethod(self._post_end)})

    if TYPE_CHECKING:
        def __enter__(self: Self) -> Self: ...
        def __exit__(self, *_: object) -> None: ...
    else:
        __enter__ = _InstanceMethod(attrgetter("_enter"))
        __exit__ = _InstanceMethod(attrgetter("_exit"))

    def check(self) -> None:
        """If the light has been lost, raise the exception that says why."""
        if self._failure and not self._worker.is_inherited:
            raise self._failure

    def close(self) -> None:
        """End the light, wait until it has ended, and then call check()."""
        self._post_end()
        if not self._worker.is_inherited:
            self._worker.start()
            self._ended.wait()
            self.check()

    def _start(self: Self) -> Self:
        try:
            self._worker.call(self._begin)
            return self
        except BaseException:
            self._post_end()
            self._abandon()
            raise

    def _on_exit(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind:
            self._abandon()
        else:
            self.close()

    def _abandon(self) -> None:
        """End the light without raising an Error, which would replace the caller's exception."""
        self._post_end()
        self._worker.start()
        self._ended.outcome(_ABANDON_S)

    # The methods below run on the worker.

    def _begin(self, result: Result) -> None:
        raise NotImplementedError

    def _end(self) -> None:
        """Undo whatever _begin() has done, which may be nothing, and then set `_ended`."""
        raise NotImplementedError

    def _end_once(self) -> None:
        if not self._is_ending:
            self._is_ending = True
            self._end()
