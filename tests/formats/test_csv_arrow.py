import csv as standard
import io
import random

import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats.tabular import csv, csv_arrow
from tests.formats.test_csv import read
from tests.formats.test_tables import every_node

WORDS = ["", "", "a", "b", " ", "é𝄞", "DB", "NULL", "007", 'x"y', '"', "a,b;c|d\te", "\n", "x\r\ny", "x\r"]
KINDS = [WORDS] * 4 + [["1,5", "1.234,5", "1.000", ""], ["31/01/2020", "3/4/2020 1:05", "", "1/2/2020\n"]]
DAMAGE = ['"', '""', ",", ";", "\n", "\r", "\r\n", "\n\n", " ", "\0", "\ufeff", "\x0c", "\x85", "\u2028"]


def random_file(rng):
    kinds = rng.choices(KINDS, k=rng.randint(1, 4))
    padding = [""] * rng.choice([0, 0, 0, 1])
    out = io.StringIO()
    delimiter, end = rng.choice(",,;\t|"), rng.choice(["\n", "\r\n", "\r"])
    quoting = rng.choice([standard.QUOTE_MINIMAL, standard.QUOTE_ALL])
    writer = standard.writer(out, delimiter=delimiter, lineterminator=end, quoting=quoting)
    writer.writerow([*"abcd"[: len(kinds)], *padding[: rng.randrange(2)]])
    start = out.tell()
    writer.writerows([*map(rng.choice, kinds), *padding] for _ in range(rng.randrange(8)))
    text = out.getvalue()
    for _ in range(rng.choice([0, 0, 1, 2])):
        at = rng.randint(start, len(text))
        text = text[:at] + rng.choice(DAMAGE) + text[at:]
    return text.rstrip("\r\n") if rng.random() < 0.2 else text


def outcome(text):
    try:
        graph = read(text)
    except GslError as error:
        return str(error)
    names, nodes = graph.node_labels[1], every_node(graph)
    decoded = graph.values.decode_all(names)
    assert [graph.values.find(value) for value in decoded] == names.tolist()
    types = graph.values.decode_all(graph.node_labels[2])
    located = graph.ids(nodes), graph.places(nodes)
    return decoded, types, graph.sources.tolist(), located, graph.assumptions, graph.warnings


@pytest.fixture
def taken(monkeypatch):
    """For each file that Arrow was offered, whether it read it."""
    results, read_cells = [], csv_arrow.read_cells

    def spy(*arguments):
        cells = read_cells(*arguments)
        results.append(cells is not None)
        return cells

    monkeypatch.setattr(csv_arrow, "read_cells", spy)
    return results


def test_arrow_gives_the_same_graph_or_hands_over(monkeypatch, taken):
    files = [random_file(random.Random(seed)) for seed in range(500)]
    strict = list(map(outcome, files))
    assert not taken
    monkeypatch.setattr(csv, "LARGE", 0)
    for text, expected in zip(files, strict, strict=True):
        assert outcome(text) == expected, repr(text)
    assert sum(taken) > 150 and taken.count(False) > 50


def test_a_large_file_with_line_breaks_in_its_cells(taken):
    cell = "\r\n" * 500
    graph = read("a,b\r\n" + f'x,"{cell}"\r\n' * 2500)
    assert taken == [True]
    assert set(graph.values.decode_all(graph.node_labels[1][-5000:])) == {"x", cell}
    assert graph.places(every_node(graph)[-1:])[0].line == 2 + 2499 * 501
