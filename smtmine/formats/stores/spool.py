"""A temporary file for what must be read twice, and may not fit in memory."""

import pickle
import tempfile
from collections.abc import Iterator
from typing import Generic, Self, TypeVar, cast

Item = TypeVar("Item")


class Spool(Generic[Item]):
    """Add all the items first, then read them."""

    def __enter__(self) -> Self:
        self._file = tempfile.TemporaryFile()
        self._size = 0
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, item: Item) -> int:
        """Returns its address."""
        address = self._file.tell()
        pickle.dump(item, self._file)
        self._size += 1
        return address

    def at(self, address: int) -> Item:
        self._file.seek(address)
        return cast(Item, pickle.load(self._file))

    def __iter__(self) -> Iterator[Item]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self._size))

    def with_addresses(self) -> Iterator[tuple[int, Item]]:
        self._file.seek(0)
        return ((self._file.tell(), pickle.load(self._file)) for _ in range(self._size))
