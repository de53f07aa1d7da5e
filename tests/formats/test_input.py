"""What every reader of text shares."""

import gzip

import pytest

from gsl_asp.errors import GslError
from gsl_asp.formats import registry
from gsl_asp.formats.input import Hints
from gsl_asp.formats.sent import Sent
from tests.support.cli import write


@pytest.mark.parametrize("name", ["a.csv", "a.json", "a.yaml", "a.sql"])
@pytest.mark.parametrize(("encoding", "cause"), [("utf-7", "lone surrogate"), ("a\0", "no encoding")])
def test_an_encoding_must_give_text(tmp_path, name, encoding, cause):
    with pytest.raises(GslError, match=cause):
        registry.read(str(write(tmp_path / name, '"+2AA-"\n')), None, Hints(encoding=encoding))


@pytest.mark.parametrize("size", [10, 3_000_000])
def test_gzip_data_comes_whole_however_well_it_is_packed(tmp_path, size):
    path = write(tmp_path / "a.csv.gz", gzip.compress(b"a" * size + b"z"))
    assert registry.identify(str(path), None, Hints())[1].content == b"a" * size + b"z"


def test_a_kind_is_text_even_if_the_name_of_its_file_is_not():
    _, source = registry.identify("caf\udce9.csv", None, Hints(), Sent(b"a\n1\n"))
    assert source.stem == "caf\\udce9"


def test_a_name_that_no_file_can_have():
    with pytest.raises(GslError, match="no file can have this name"):
        registry.read("a\0.csv", None, Hints())
