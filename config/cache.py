"""A Redis cache whose absence only makes things slower."""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.core.cache.backends.dummy import DummyCache
from django.core.cache.backends.redis import RedisCache
from redis import RedisError

logger = logging.getLogger(__name__)
REST_SECONDS = 10
_empty = DummyCache("", {})


def _forgiving(name: str) -> Callable[..., Any]:
    def call(self: "ForgivingRedisCache", *args: Any, **kwargs: Any) -> Any:
        if time.monotonic() >= self.resting_until:
            try:
                return getattr(RedisCache, name)(self, *args, **kwargs)
            except RedisError as error:
                logger.warning("The cache did not answer: %s", error)
                self.resting_until = time.monotonic() + REST_SECONDS
        return getattr(_empty, name)(*args, **kwargs)

    return call


class ForgivingRedisCache(RedisCache):
    """Acts as an empty cache for a while after a failure, so a page waits for one timeout at most.

    Keep in it only what can be worked out again and never goes out of date: a write or a deletion
    may be lost.
    """

    resting_until = 0.0

    add = _forgiving("add")
    get = _forgiving("get")
    set = _forgiving("set")
    touch = _forgiving("touch")
    delete = _forgiving("delete")
    has_key = _forgiving("has_key")
    incr = _forgiving("incr")
    get_many = _forgiving("get_many")
    set_many = _forgiving("set_many")
    delete_many = _forgiving("delete_many")
    clear = _forgiving("clear")
