"""A data set as a tree: XML, XML Schema's form of it, and JSON."""

import json
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from tests.random_cases.data import KEYS, LINKS, lexical
from tests.random_cases.instance import EX, OID, Instance
from tests.reference.graph import Element, Graph, Name, spell


class _Tag(NamedTuple):
    name: Name
    attributes: dict[str, str]
    content: list  # text, `_Tag`s, and None for a comment


def _tree(data, random, references):
    """Each entity hangs below an earlier one. Links become IDREFS attributes."""
    tags, spaces = [], random.choice([[None], [None], [None, None, EX]])
    for entity in data.entities:
        tag = _Tag(Name(next(iter(entity.kinds), "A"), random.choice(spaces)), {}, [])
        for key, listed in entity.values.items():
            texts = [lexical(value) for value in listed] or [""]
            if random.random() < 0.7:
                tag.attributes[key] = texts.pop()
            tag.content.extend(_Tag(Name(key), {}, [text]) for text in texts)
        if references:
            tag.attributes["id"] = entity.id
            for name in LINKS:
                ends = [link.end for link in data.links if link[:2] == (entity.id, name)]
                tag.attributes.update({name: " ".join(dict.fromkeys(ends))} if ends else {})
        if random.random() < 0.25:
            tag.content.insert(random.randint(0, len(tag.content)), random.choice(["a", "1", None]))
        if tags:
            random.choice(tags).content.append(tag)
        tags.append(tag)
    return tags[0]


def _qualified(name):
    return f"ex:{name.local}" if name.namespace else name.local


def _markup(part, declarations=""):
    if not isinstance(part, _Tag):
        return "<!--c-->" if part is None else escape(part)
    attributes = "".join(f" {key}={quoteattr(value)}" for key, value in part.attributes.items())
    name = _qualified(part.name)
    return f"<{name}{declarations}{attributes}>{''.join(map(_markup, part.content))}</{name}>"


def _text(part):
    return "".join(map(_text, part.content)) if isinstance(part, _Tag) else part or ""


def _add_element(graph, tag, path, order, added):
    node = graph.add_entity(spell(tag.name), "Element" if order else "Root", order, None, id=path)
    added.append((tag, node))
    graph.kinds[node], graph.texts[node], graph.positions[node] = [tag.name], _text(tag).strip(), 1
    for key, value in tag.attributes.items():
        graph.add_edge(node, graph.add_node(key, "Attribute", None, value), "AttributeOf")
        graph.values[node].append((Name(key), value))
    names = [part.name for part in tag.content if isinstance(part, _Tag)]
    order = position = 0
    for part in tag.content:
        order += not isinstance(part, str)
        if isinstance(part, _Tag):
            position += 1
            index = f"[{names[:position].count(part.name)}]" if names.count(part.name) > 1 else ""
            child = _add_element(graph, part, f"{path}/{_qualified(part.name)}{index}", order, added)
            graph.add_link(graph.add_edge(node, child, "SubElementOf"), node, part.name, child)
            graph.values[node].append((part.name, graph.texts[child]))
            graph.positions[child] = position
        elif part is None:
            graph.add_edge(node, graph.add_node(None, "Comment", order, "c"), "SubElementOf")
        elif part.strip():
            graph.add_edge(node, graph.add_node(None, "Text", None, part), "SubElementOf")
    return node


def xml(data, random):
    graph, added = Graph(("tag", "type", "order", "content"), ("type",)), []
    references = random.random() < 0.6
    root = _tree(data, random, references)
    _add_element(graph, root, f"/{_qualified(root.name)}", None, added)
    targets = {tag.attributes.get("id"): node for tag, node in added}
    for tag, node in added:
        for name in LINKS:
            for target in tag.attributes.get(name, "").split():
                graph.add_link(Element(), node, Name(name), targets[target], step=False)
    text = _markup(root, f' xmlns:ex="{EX}"') + "\n"
    if references:
        declared = "id ID #IMPLIED " + " ".join(f"{name} IDREFS #IMPLIED" for name in LINKS)
        names = sorted({_qualified(tag.name) for tag, _ in added if tag.name.local not in KEYS})
        lists = "".join(f"<!ATTLIST {name} {declared}>\n" for name in names)
        text = f"<!DOCTYPE {_qualified(root.name)} [\n{lists}]>\n{text}"
    return Instance(
        graph,
        "data.xml",
        text,
        ("A", "A", "A", "A", "B", "B", "B", "k", "ex::A"),
        ("A", "A", "B", "k") + ("p", "p", "p", "q") * references,
        ("k", "k", "k", "k", "m", "m", "A"),
    )


def xml_schema(data, random):
    """No element is one of XML Schema's own, so none has a URI."""
    instance = xml(data, random)
    instance.graph.node_labels += ("uri", "namespace")
    for _, about in instance.graph.gsmm.nodes(data=True):
        about["labels"] += (None, getattr(about["labels"][0], "namespace", None))
    return instance._replace(file_name="data.xsd")


def _scalar(value):
    """The value that JSON gives back, and its text."""
    if isinstance(value, date | str):
        return lexical(value), json.dumps(lexical(value))
    return value, lexical(value)


def oem(data, random):
    """Each entity is an object under a key of an earlier one, which is its kind and the name of the link."""
    graph, (top, *others) = Graph(("oid", "type", "content"), ("name",)), data.entities
    held = {entity.id: {} for entity in data.entities}
    for number, entity in enumerate(others, 1):
        holder = random.choice(data.entities[:number])
        held[holder.id].setdefault(next(iter(entity.kinds), "A"), []).append(entity)

    def add_object(entity, pointer, kind):
        node = graph.add_entity(OID, "Object" if pointer else "Root", None, id=pointer)
        graph.kinds[node], members = [Name(kind)], []
        for key, listed in entity.values.items():
            scalars = list(map(_scalar, listed)) or [(None, random.choice(["null", "[]"]))]
            for value, _ in scalars:
                graph.add_edge(node, graph.add_node(OID, "Object", value), key)
                graph.values[node].append((Name(key), value))
            members.append(_member(key, [text for _, text in scalars]))
        for key, entities in held[entity.id].items():
            texts = []
            for index, each in enumerate(entities):
                child, text = add_object(each, f"{pointer}/{key}" + f"/{index}" * (len(entities) > 1), key)
                graph.add_link(graph.add_edge(node, child, key), node, Name(key), child)
                texts.append(text)
            members.append(_member(key, texts))
        return node, f"{{{', '.join(members)}}}"

    text = add_object(top, "", "data")[1]
    return Instance(graph, "data.json", text, ("A", "A", "A", "B", "B", "data"), ("A", "A", "B"))


def _member(key, texts):
    return f'"{key}": ' + (texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]")
