"""A file layer that knows what has been synced, and so what each kind of crash would leave.

It passes every call on to the real disk, where the store reads, and mirrors the files in memory.
"""

import errno
import os

from streamseg.store import disk

PRIMITIVES = ("create", "write", "truncate", "sync", "rename", "make_folder", "remove")
# For each kind of crash: whether unsynced names survive, and whether unsynced bytes do.
CRASHES = {"kill": (True, True), "power cut": (False, False), "names only": (True, False)}


class Node:
    """A file's bytes, or a folder's dict of nodes."""

    def __init__(self, empty):
        self.now = empty()
        self.synced = empty()

    def image(self, names, data):
        if isinstance(self.now, bytes):
            return self.now if data else self.synced
        children = self.now if names else self.synced
        return {name: child.image(names, data) for name, child in children.items()}


class FakeDisk:
    """`watch` is called between any two steps. The step numbered `fail_at` finds the disk full."""

    def __init__(self, root, monkeypatch, watch=lambda: None, fail_at=None):
        self.root, self.watch, self.fail_at = root, watch, fail_at
        self.top = Node(dict)
        self.steps = 0
        self.open = {}
        self.real = {name: getattr(disk, name) for name in PRIMITIVES}
        for name in PRIMITIVES:
            monkeypatch.setattr(disk, name, getattr(self, name))

    def step(self):
        self.watch()
        self.steps += 1
        if self.steps == self.fail_at:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def node(self, path):
        return self.top if path == self.root else self.node(path.parent).now[path.name]

    def create(self, path):
        self.step()
        descriptor = self.real["create"](path)
        self.open[descriptor] = self.node(path.parent).now[path.name] = Node(bytes)
        return descriptor

    def write(self, descriptor, data):
        for half in (data[: len(data) // 2], data[len(data) // 2 :]):
            self.step()
            self.real["write"](descriptor, half)
            self.open[descriptor].now += half

    def truncate(self, descriptor, size):
        self.step()
        self.real["truncate"](descriptor, size)
        self.open[descriptor].now = self.open[descriptor].now[:size]

    def sync(self, path):
        self.step()
        node = self.node(path)
        node.synced = type(node.now)(node.now)

    def rename(self, old, new):
        self.step()
        self.real["rename"](old, new)
        self.node(new.parent).now[new.name] = self.node(old.parent).now.pop(old.name)

    def make_folder(self, path):
        self.step()
        self.real["make_folder"](path)
        self.node(path.parent).now.setdefault(path.name, Node(dict))

    def remove(self, path):
        self.step()
        self.real["remove"](path)
        self.node(path.parent).now.pop(path.name, None)


def write_image(image, path):
    if isinstance(image, bytes):
        path.write_bytes(image)
        return
    path.mkdir()
    for name, child in image.items():
        write_image(child, path / name)
