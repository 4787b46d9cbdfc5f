"""Tie each row of the ledger to the function that judges it and the raw results that it reads."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

from .. import location
from .verdicts import Claim, Finding

Judge = TypeVar("Judge", bound=Callable[..., Any])


def reads(*experiments: str) -> Callable[[Judge], Judge]:
    """Mark a function `judge(raw, …)` as the source of the claims or findings that it gives.

    It sees only these experiments and the settings, so the ledger's links cannot go stale. A row
    that an inner function has marked keeps that mark.
    """

    def decorate(judge: Judge) -> Judge:
        def marked(item: Any) -> Any:
            if isinstance(item, Claim):
                code = (*item.code, location(judge))
                return item if item.raw else replace(item, code=code, raw=experiments)
            if isinstance(item, Finding):
                item.claims = tuple(map(marked, item.claims))
                return item
            return [marked(part) for part in item]

        @wraps(judge)
        def wrapper(raw: Any, *args: Any, **options: Any) -> Any:
            named = {name: raw[name] for name in ("settings", *experiments)}
            return marked(judge(named, *args, **options))

        return cast(Judge, wrapper)

    return decorate
