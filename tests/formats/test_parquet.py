import io
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats.input import Input
from gsl_asp.formats.tabular import parquet
from gsl_asp.values.types import XSD, NonFinite, Text
from tests.formats.test_tables import rows_of
from tests.support.cli import counts, run, write

NOON = datetime(2020, 1, 31, 12, tzinfo=UTC)


def saved(table, **options):
    output = io.BytesIO()
    pq.write_table(pa.table(table), output, row_group_size=2, **options)
    return output.getvalue()


def read(content):
    return parquet.read(Input("t.parquet", content, "t"))


@pytest.mark.parametrize(
    ("kind", "stored", "expected"),
    [
        (pa.int8(), [-1, 2, -1], [-1, 2, -1]),
        (pa.uint64(), [2**64 - 1], [2**64 - 1]),
        (pa.bool_(), [True, False], [True, False]),
        (pa.string(), ["", "Zoë", "TRUE"], ["", "Zoë", "TRUE"]),
        (pa.large_string(), ["a", "b", "c", "a"], ["a", "b", "c", "a"]),
        (pa.string_view(), ["a", "b", "c", "a"], ["a", "b", "c", "a"]),
        (pa.dictionary(pa.int8(), pa.string()), ["a", "b", "c", "a"], ["a", "b", "c", "a"]),
        (pa.float64(), [0.1, 2.0, float("nan")], [Fraction(1, 10), Fraction(2), NonFinite.NAN]),
        (pa.float32(), [0.1, float("-inf")], [Fraction(1, 10), NonFinite.NEGATIVE_INFINITY]),
        (pa.decimal128(30, 2), [Decimal("1" * 25 + ".10")], [Fraction("1" * 25 + ".1")]),
        (pa.date32(), [date(2020, 1, 31)], [date(2020, 1, 31)]),
        (pa.timestamp("ms"), [NOON], [NOON]),
        (pa.timestamp("ns", "Asia/Tokyo"), [int(NOON.timestamp()) * 10**9 + 7], [NOON]),
        (pa.time64("ns"), [time(3, 4)], ["03:04:00"]),
        (pa.duration("ns"), [timedelta(seconds=1.5)], [Fraction(3, 2)]),
        (pa.binary(), [b"\xab"], [Text("AB", datatype=XSD + "hexBinary")]),
        (pa.null(), [None], [None]),
    ],
    ids=str,
)
def test_values(kind, stored, expected):
    graph = read(saved({"v": pa.array([None, None, *stored, None], kind)}))
    assert repr([row["v"] for row in rows_of(graph).values()]) == repr([None, None, *expected, None])


@pytest.mark.skipif(not hasattr(pa, "uuid"), reason="needs Arrow 18")
def test_uuids():
    graph = read(saved({"v": pa.array([b"\1" * 16, None], pa.uuid())}))
    assert [row["v"] for row in rows_of(graph).values()] == ["01010101-0101-0101-0101-010101010101", None]


def test_old_timestamps_keep_their_year():
    table = {"v": pa.array([datetime(9999, 1, 1)], pa.timestamp("us"))}
    graph = read(saved(table, use_deprecated_int96_timestamps=True))
    assert rows_of(graph) == {"t/1": {"v": datetime(9999, 1, 1, tzinfo=UTC)}}


def test_structs_are_columns_and_lists_are_tables():
    graph = read(
        saved(
            {
                "home": [{"town": "Ulm", "at": {"x": 1}}, None, {"town": None, "at": None}],
                "tags": [[], None, ["a", None]],
                "m": pa.array([[("k", [7])], None, None], pa.map_(pa.string(), pa.list_(pa.int8()))),
            }
        )
    )
    assert rows_of(graph) == {
        "t/1": {"home.town": "Ulm", "home.at.x": 1, "tags.length": 0, "m.length": 1},
        "t/2": {"home.town": None, "home.at.x": None, "tags.length": None, "m.length": None},
        "t/3": {"home.town": None, "home.at.x": None, "tags.length": 2, "m.length": None},
        "t.tags/1": {"parent": 3, "position": 1, "value": "a"},
        "t.tags/2": {"parent": 3, "position": 2, "value": None},
        "t.m/1": {"parent": 1, "position": 1, "key": "k", "value.length": 1},
        "t.m.value/1": {"parent": 1, "position": 1, "value": 7},
    }


def test_rules_reach_the_items_of_a_list(tmp_path):
    table = {"total": [5, 9], "items": [[{"n": 2}, {"n": 3}], [{"n": 10}]]}
    rules = """
        constraint within { match (i:`orders.items`)-[:parent]->(o:orders) assert i.n <= o.total }
        constraint few { match (o:orders) assert o.`items.length` < 3 and id(o) in ["orders/1", "orders/2"] }
    """
    data = write(tmp_path / "orders.parquet", saved(table))
    outcome = run("check", write(tmp_path / "r.gsl", rules), data, "--format", "json")
    assert counts(outcome.json) == {"within": 1, "few": 0}


@pytest.mark.parametrize("store_schema", [True, False])
def test_texts_within_lists_and_maps_of_several_row_groups(store_schema):
    pairs = pa.array([[("k", "x")], None, [("l", None)]], pa.map_(pa.string(), pa.string()))
    table = {"l": [["a", None], [], ["b", "a"]], "m": pairs, "s": [{"f": "p"}, None, {"f": "q"}]}
    rows = rows_of(read(saved(table, store_schema=store_schema)))
    assert [rows[f"t.l/{n}"]["value"] for n in (1, 2, 3, 4)] == ["a", None, "b", "a"]
    assert [(rows[f"t.m/{n}"]["key"], rows[f"t.m/{n}"]["value"]) for n in (1, 2)] == [("k", "x"), ("l", None)]
    assert [rows[f"t/{n}"]["s.f"] for n in (1, 2, 3)] == ["p", None, "q"]


@pytest.mark.skipif(not hasattr(pa, "json_"), reason="needs Arrow 19")
def test_json_is_text():
    graph = read(saved({"v": pa.array(["{}", None, "[1]"], pa.json_())}))
    assert [row["v"] for row in rows_of(graph).values()] == ["{}", None, "[1]"]


def test_a_text_that_every_row_has_is_held_once():
    output, column = io.BytesIO(), pa.DictionaryArray.from_arrays([0] * 1000, ["x" * 100_000])
    pq.write_table(pa.table({"a": column}), output, store_schema=False)
    stored = parquet._stored(Input("t.parquet", output.getvalue(), "t"))
    assert stored.num_rows == 1000 and stored.nbytes < 1_000_000


def test_a_table_without_rows():
    graph = read(saved({"a": pa.array([], pa.string()), "b": pa.array([], pa.list_(pa.int8()))}))
    assert (graph.size, rows_of(graph)) == (3, {})


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"a,b\n", "no Parquet file"),
        (saved({"a": [1]})[:-9], "damaged or cut off"),
        (saved({"a": [1], "A": [2]}), 'two columns are called "A"'),
        (saved({"a.b": [[1]], "a": [[{"b": [2]}]]}), 'two tables of items are called "t.a.b"'),
        (saved({"a": pa.array([2**31 - 1], pa.date32())}), "outside the years"),
        (saved({"a": pa.array([b"\xff"]).view(pa.string())}), "damaged"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_errors(content, words):
    with pytest.raises(GslError, match=words):
        read(content)


def test_the_limit_on_expansion(monkeypatch):
    monkeypatch.setattr(parquet, "FREE_EXPANSION", 0)
    output = io.BytesIO()
    pq.write_table(pa.table({"a": ["x" * 10_000_000]}), output, compression="zstd")
    with pytest.raises(GslError, match="over 1,000 times"):
        read(output.getvalue())
