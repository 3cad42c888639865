"""The daemon: many states served at once over stdin, text sockets and HTTP."""
