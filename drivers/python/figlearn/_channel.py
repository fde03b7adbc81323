"""Messages to and from a helper process. drivers/python/helper/exchange.hpp gives their form."""

import json
import socket
import struct
from typing import Any

_LENGTH = struct.Struct("=Q")


class Channel:
    """It has no buffer, whose lock a fork could inherit while it is held."""

    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(True)
        self.connection = connection

    def send(self, **fields: object) -> None:
        blocks: list[memoryview] = []

        def refer_to(block: bytes | memoryview) -> dict[str, int]:
            blocks.append(memoryview(block))
            return {"$bytes": len(blocks) - 1}

        text = json.dumps(fields, default=refer_to, ensure_ascii=False, allow_nan=False)
        for frame in (memoryview(b"%d" % len(blocks)), *blocks, memoryview(text.encode(errors="replace"))):
            self.connection.sendall(_LENGTH.pack(frame.nbytes), socket.MSG_NOSIGNAL)
            if frame.nbytes:
                self.connection.sendall(frame, socket.MSG_NOSIGNAL)

    def receive(self) -> tuple[str, Any]:
        """The kind of an answer, and its value."""
        blocks = [self._frame() for _ in range(int(self._frame()))]

        def resolve(fields: dict[str, Any]) -> object:
            if "$bytes" in fields:
                return blocks[fields["$bytes"]]
            return float(fields["$real"]) if "$real" in fields else fields

        kind, value = json.loads(self._frame(), object_hook=resolve)
        return kind, value

    def _frame(self) -> bytearray:
        return self._read(*_LENGTH.unpack(self._read(_LENGTH.size)))

    def _read(self, size: int) -> bytearray:
        target = bytearray(size)
        left = memoryview(target)
        while left:
            count = self.connection.recv_into(left)
            if count == 0:
                raise EOFError
            left = left[count:]
        return target
