"""Only services write. The route table also watches the SQL that real requests run."""

import ast
from pathlib import Path

import pytest

import frontend

WRITERS = {
    *("delete", "create", "create_user", "get_or_create", "update_or_create", "bulk_create", "bulk_update"),
    *("select_for_update", "raw", "acting", "ModelForm", "ModelViewSet", "CreateView", "UpdateView", "DeleteView"),
}


def writes(source):
    """The lines that name a way of writing. Django's `save` and `update` take keywords alone."""
    for node in ast.walk(ast.parse(source)):
        name = getattr(node, "attr", None) if isinstance(node, ast.Attribute) else None
        imported = isinstance(node, ast.alias) and node.name in WRITERS
        saves = isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("save", "update") and not node.args
        if name in WRITERS or imported or saves:
            yield node.lineno


@pytest.mark.parametrize(
    "source", ["bid.save()", "Bid.objects.filter(pk=1).update(amount=2)", "from auction.services.acts import acting"]
)
def test_a_write_is_noticed(source):
    assert list(writes(source)) == [1]


def test_nothing_in_the_frontend_writes():
    files = Path(frontend.__file__).parent.rglob("*.py")
    assert [f"{file}:{line}" for file in files for line in writes(file.read_text())] == []


def test_there_is_no_admin_site(settings):
    assert "django.contrib.admin" not in settings.INSTALLED_APPS
