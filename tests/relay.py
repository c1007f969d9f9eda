"""A TCP proxy on loopback that can stop forwarding, while its connections stay open."""

import socket
import threading
from contextlib import suppress


class Relay:
    def __init__(self, port):
        self._target = ("127.0.0.1", port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._sockets, self._stuck = [self._listener], set()
        self._is_silent = False

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        for each in self._sockets:
            with each, suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)

    def fall_silent(self):
        self._is_silent = True
        self._stuck.update(self._sockets)

    def recover(self):
        """For new connections. The old ones stay stuck."""
        self._is_silent = False

    def _accept(self):
        with suppress(OSError):
            while True:
                pair = self._listener.accept()[0], socket.create_connection(self._target)
                self._sockets += pair
                if self._is_silent:
                    self._stuck.update(pair)
                for ends in (pair, pair[::-1]):
                    threading.Thread(target=self._forward, args=ends, daemon=True).start()

    def _forward(self, source, sink):
        with suppress(OSError):
            while data := source.recv(2**16):
                if source not in self._stuck:
                    sink.sendall(data)
            if source not in self._stuck:
                sink.shutdown(socket.SHUT_WR)
