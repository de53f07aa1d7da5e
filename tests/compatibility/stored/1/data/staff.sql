CREATE TABLE person (code TEXT PRIMARY KEY, age INTEGER, knows TEXT REFERENCES person (code));
INSERT INTO person VALUES ('a', 1, NULL), ('b', 2, 'a');
