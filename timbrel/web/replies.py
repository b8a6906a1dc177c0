"""JSON replies."""

import json

from fastapi import Response


def json_reply(value: object, status: int = 200) -> Response:
    # In ASCII, because a path that is not UTF-8 can only be written with escapes.
    return Response(json.dumps(value), status, media_type="application/json")
