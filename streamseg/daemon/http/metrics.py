"""`/metrics`, for Prometheus. Only loaded states have series, which bounds their number."""

from collections.abc import Iterator

from aiohttp import web
from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.exposition import choose_encoder
from prometheus_client.registry import Collector

from streamseg.daemon.doors import Doors
from streamseg.daemon.states import States

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10)  # seconds


class Metrics(Collector):
    def __init__(self, states: States, doors: Doors) -> None:
        self._states = states
        self._doors = doors
        self._registry = registry = CollectorRegistry()
        self._requests = Counter(
            "streamseg_http_requests", "Requests answered", ["route", "status"], registry=registry
        )
        self._seconds = Histogram(
            "streamseg_http_request_seconds", "Time to answer", buckets=_BUCKETS, registry=registry
        )
        ProcessCollector(registry=registry)
        registry.register(self)

    def routes(self) -> list[web.RouteDef]:
        return [web.get("/metrics", self.serve)]

    def observe(self, request: web.Request, status: int, seconds: float) -> None:
        resource = request.match_info.route.resource
        self._requests.labels(resource.canonical if resource else "none", status).inc()
        self._seconds.observe(seconds)

    async def serve(self, request: web.Request) -> web.Response:
        encode, content_type = choose_encoder(request.headers.get("Accept", ""))
        return web.Response(body=encode(self._registry), headers={"Content-Type": content_type})

    def collect(self) -> Iterator[Metric]:
        position = GaugeMetricFamily("streamseg_position", "Changes applied", labels=["state"])
        lines = CounterMetricFamily("streamseg_lines", "Lines answered", labels=["state"])
        characters = CounterMetricFamily(
            "streamseg_characters", "Characters answered", labels=["state"]
        )
        for name, worker in self._states.workers.items():
            if worker.state:
                position.add_metric([name], worker.state.position)
                lines.add_metric([name], worker.lines)
                characters.add_metric([name], worker.characters)
        yield from (position, lines, characters)
        yield GaugeMetricFamily(
            "streamseg_states_loaded", "States in memory", len(position.samples)
        )
        yield GaugeMetricFamily(
            "streamseg_connections", "Open connections", self._doors.connections
        )
        yield CounterMetricFamily(
            "streamseg_disk_faults", "Snapshots and syncs that failed", self._states.faults
        )
