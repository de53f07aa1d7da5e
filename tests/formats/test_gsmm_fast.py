import json
import random

import numpy as np
import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats.exchange import fast as gsmm_fast
from gsl_asp.formats.exchange import lists as gsmm_lists
from gsl_asp.formats.exchange import reader as gsmm
from tests.formats.test_gsmm import CAMPUS, METRO, holding, lines, source, written

ODD = written(
    holding(['a"\\', "é\n{[,", 10**30, -7, True, 0, None], ['"', "\\", "a,b", "{", "é", "", "null"])
)
TEXTS = [
    CAMPUS,
    METRO,
    ODD,
    METRO.replace("\n", "\r\n"),
    METRO.replace(', "labels": []', ""),
    *(
        json.dumps(json.loads(text), **how)
        for text in (METRO, ODD)
        for how in ({"indent": 1}, {"sort_keys": True})
    ),
]
DAMAGE = [*'"\\{}[]:, \n01-.ex\0', "null", '"db"', '"ada"', "\\ud800", "\\u0061", '"id": 1,', "{}", "[]", ""]


def seen(graph):
    assert graph.size == len(set(graph.ids(np.arange(graph.size, dtype=np.int32))))
    return written(graph), lines(graph.places, graph.size), lines(graph.edge_places, len(graph.sources))


@pytest.mark.parametrize("step", [7, 1 << 20])
@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
def test_any_layout_is_read_by_columns(monkeypatch, text, step):
    monkeypatch.setattr(gsmm_lists, "_STEP", step)
    assert seen(gsmm_fast.read(source(text), gsmm.read_strictly)) == seen(gsmm.read_strictly(source(text)))


def test_a_damaged_file_gives_the_same_graph_or_none():
    rng, taken = random.Random(5), 0
    for _ in range(300):
        text = rng.choice(TEXTS)
        at = rng.randrange(text.index('"nodes"') if '"nodes": [\n' in text else 0, len(text))
        text = text[:at] + rng.choice(DAMAGE) + text[at + rng.choice([0, 0, 1, 2, 5]) :]
        if graph := gsmm_fast.read(source(text), gsmm.read_strictly):
            assert seen(graph) == seen(gsmm.read_strictly(source(text))), text
            taken += 1
    assert taken > 20


@pytest.mark.parametrize(
    ("old", "new", "words", "line"),
    [
        ('"id": "db"', '"id": "\\u0061da"', "is repeated", 5),
        ('"to": "db"', '"to": null', "must be a string", 8),
        ('"to": "db"', '"to": "bd"', "no node has this id", 8),
        ('"teaches"]', '"teaches", 1]', "has 2 labels", 8),
    ],
)
def test_errors_keep_their_line(monkeypatch, old, new, words, line):
    monkeypatch.setattr(gsmm, "LARGE", 0)
    with pytest.raises(GslError, match=words) as raised:
        gsmm.read(source(CAMPUS.replace(old, new)))
    assert raised.value.place.line == line
