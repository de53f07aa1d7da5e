"""A program that was written against a release keeps working."""

from tests.compatibility.surface import recorded, surface


def test_nothing_public_is_gone_or_changed():
    assert sorted(recorded() - surface()) == []


def test_nothing_becomes_public_unrecorded():
    assert sorted(surface() - recorded()) == []
