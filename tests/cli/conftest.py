import pytest

from tests.support.cli import write


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("rules.gsl", "constraint adult { match (p:person) assert p.age >= 18 }")
    write("query.gsl", "query grown { match (p:person) require (p {seen: 1}) }")
    write("person.csv", "id,age\n1,36\n")
    write("schema.sql", "CREATE TABLE person (id INT PRIMARY KEY, age INT);")
    write("tests/adult/pass/person.csv", "age\n18\n")
