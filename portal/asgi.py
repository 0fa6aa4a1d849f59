"""One app for uvicorn: HTTP goes to Django, and the websocket to Channels.

Django is served as WSGI, on a pool of threads that keep their database connections. Its own ASGI handler
would open one for every request.
"""

import gc
import os
from typing import Any

from a2wsgi import WSGIMiddleware
from channels.routing import ProtocolTypeRouter, URLRouter
from django.core.wsgi import get_wsgi_application
from django.urls import path, re_path

from portal.intake.bodies import WholeBodies

HTTP_THREADS = 10


def _application() -> Any:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "portal.settings")
    django_app: Any = get_wsgi_application()
    # It answers the lifespan messages too, and turns away any websocket.
    http: Any = WSGIMiddleware(django_app, workers=HTTP_THREADS)

    from portal.live.socket import Socket  # it needs the models, which have only now been loaded

    sockets = URLRouter([path("ws/", Socket.as_asgi(), name="socket"), re_path("", http)])
    return ProtocolTypeRouter({"http": WholeBodies(http), "lifespan": http, "websocket": sockets})


application = _application()
# What is loaded by now stays. A full collection that walked it would stop every socket for a tenth of a second.
gc.freeze()
