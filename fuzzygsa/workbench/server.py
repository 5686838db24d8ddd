"""The web server: one page and one route, for the one browser that has the token."""

import contextlib
import json
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from importlib import resources

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from ..errors import InputError, log
from ..files.text import json_text
from ..limits import MAX_FILE_BYTES
from ..optimize.run import load_kernels
from ..study.running.monitor import CancelledError
from .api import CALLS, Api
from .document import ConflictError

HOST, USUAL_PORT = "127.0.0.1", 8642
SCRIPTS = (
    *(
        "dom",
        "complaints",
        "names",
        "store",
        "plot",
        "terms",
        "variables",
        "adding",
        "rules",
        "moving",
        "paste",
    ),
    *("viewer", "system", "options", "tabs", "checks", "probe", "surface", "relief", "chart"),
    *("results", "comparison", "header", "main"),
)
STYLES = ("style", "panels")


def _page(nonce: str) -> str:
    """Everything in one response, so that nothing at all is served without the token."""

    def part(name: str) -> str:
        return (resources.files(__package__) / "page" / name).read_text("utf-8")

    script = "\n".join(part(f"{name}.js") for name in SCRIPTS)
    style = "\n".join(part(f"{name}.css") for name in STYLES)
    page = part("index.html").replace("<!--style-->", f"<style>{style}</style>")
    return page.replace("<!--script-->", f'<script type="module" nonce="{nonce}">{script}</script>')


def create_app(api: Api, port: int, token: str) -> Starlette:
    hosts = {f"{name}:{port}".removesuffix(":80") for name in (HOST, "localhost")}

    def refusal(request: Request) -> Response | None:
        host, given = request.headers.get("host"), request.query_params.get("token", "")
        if host not in hosts or request.headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("This server answers only its own page.", 403)
        if not secrets.compare_digest(given.encode(), token.encode()):
            return PlainTextResponse("Open the full address that `fuzzygsa edit` printed.", 403)
        return None

    async def page(request: Request) -> Response:
        nonce = secrets.token_urlsafe(16)
        policy = (
            f"default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; "
            "connect-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'"
        )
        headers = {"Content-Security-Policy": policy, "Cache-Control": "no-store"}
        return refusal(request) or HTMLResponse(_page(nonce), headers=headers)

    async def call(request: Request) -> Response:
        if refused := refusal(request):
            return refused
        name, length = request.path_params["name"], request.headers.get("content-length", "")
        if name not in CALLS or not length.isdigit() or int(length) > 4 * MAX_FILE_BYTES:
            return PlainTextResponse("This request is unknown or too long.", 400)
        body = await request.body()
        try:
            text = await run_in_threadpool(
                lambda: json_text(getattr(api, name)(**json.loads(body)))
            )
        except CancelledError:
            return Response(status_code=204)
        except InputError as error:
            return PlainTextResponse(str(error), 409 if isinstance(error, ConflictError) else 422)
        except (TypeError, ValueError, LookupError, AttributeError, RecursionError) as error:
            log.debug("a request failed", exc_info=error)
            return PlainTextResponse(f"The request is not valid: {error!s:.200}", 400)
        return Response(text, media_type="application/json")

    return Starlette(routes=[Route("/", page), Route("/api/{name}", call, methods=["POST"])])


def _listen(port: int | None) -> socket.socket:
    """The usual port is tried first, since a browser keeps unsaved edits by address."""
    try:
        listener = socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        raise InputError(f"cannot listen on port {port}: {error.strerror}") from error
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def serve(api: Api, source: str, port: int | None, browser: bool) -> None:
    """`source` is the rule file as the user named it."""
    token = secrets.token_urlsafe(24)
    with _listen(port) as listener, contextlib.closing(api.comparer):
        port = listener.getsockname()[1]
        api.comparer.start_workers()
        load_kernels()
        if api.document.is_copy:
            print(
                f"{source} stays as it is, and you edit a copy: {api.document.path.name}",
                file=sys.stderr,
            )
        url = f"http://{HOST}:{port}/?token={token}"
        print(url, flush=True)
        print("Press Ctrl-C to stop.", file=sys.stderr)
        if browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        app = create_app(api, int(port or 0), token)
        config = uvicorn.Config(
            app, log_level="warning", lifespan="off", timeout_graceful_shutdown=1
        )
        if threading.current_thread() is threading.main_thread():  # so that the store is removed
            signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
