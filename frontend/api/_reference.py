"""The OpenAPI schema, and pages drawn from it that need no script."""

from functools import cache

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator

from frontend import access
from wdp_core.canonical import Json


@cache
def openapi() -> Json:
    document: Json = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return document


@access.public
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return JsonResponse(openapi(), json_dumps_params={"indent": 2})


@access.public
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    routes = [_route(path, methods["get"]) for path, methods in openapi()["paths"].items()]
    shapes = {
        name: [_field(key, field) for key, field in shape["properties"].items()]
        for name, shape in openapi()["components"]["schemas"].items()
        if not name.endswith("Page")
    }
    errors = {status: answer["description"] for status, answer in routes[0]["responses"].items() if status != "200"}
    context = {"info": openapi()["info"], "routes": routes, "shapes": shapes, "errors": errors}
    return render(request, "api/docs.html", context)


def _route(path: str, operation: Json) -> Json:
    parameters = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
    answer = _field("", operation["responses"]["200"]["content"]["application/json"]["schema"])["shape"]
    return operation | {
        "path": path,
        "answer": answer.removesuffix("Page"),
        "paged": answer.endswith("Page"),
        "parameters": [_field(each["name"], each["schema"] | each) for each in parameters],
    }


def _field(name: str, field: Json) -> Json:
    item = field.get("items", field)
    shape = item.get("$ref", "").rpartition("/")[2]
    kind = "" if shape else " | ".join(item.get("enum", ())) or item.get("format") or item["type"]
    return {
        "name": name,
        "shape": shape,
        "kind": f"{'list of ' if 'items' in field else ''}{kind}",
        "nullable": field.get("nullable", False),
        "description": field.get("description", "").replace("`", ""),
    }
