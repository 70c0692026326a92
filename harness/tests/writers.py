"""Writes a graph in the formats of the field, for the tests of the readers."""

import random


def random_graph(seed, vertices, edges):
    draw = random.Random(seed)
    found = set()
    while len(found) < edges:
        found.add(tuple(sorted(draw.sample(range(vertices), 2))))
    return sorted(found)


def ring(vertices, reach):
    return sorted({tuple(sorted((v, (v + step) % vertices)))
                   for v in range(vertices) for step in range(1, reach + 1)})


def order(edges):
    return 1 + max(map(max, edges))


def neighbours(edges, both=True):
    lists = [[] for _ in range(order(edges))]
    for a, b in edges:
        lists[a].append(b)
        if both:
            lists[b].append(a)
    return lists


def lines(items):
    return "".join(f"{item}\n" for item in items)


def rows(form, first=0, head=""):
    """`form` has a and b for the ends, i for the row's number and w for a weight."""
    return lambda edges: head.format(n=order(edges), m=len(edges)) + lines(
        form.format(a=a + first, b=b + first, i=i + 1, w=1 + (3 * a + b) % 7, t=20 * (i // 2 + 5))
        for i, (a, b) in enumerate(edges))


def lists(form="{v} {list}", item="{b}", gap=" ", both=True, first=0, head="", empty=True):
    return lambda edges: head.format(n=order(edges), m=len(edges)) + lines(
        form.format(v=v + first, d=len(near), list=gap.join(
            item.format(b=b + first, w=1 + (v + b) % 5) for b in near))
        for v, near in enumerate(neighbours(edges, both)) if near or empty)


def metis(flags="", lead="", item="{b}", comment=""):
    return lists(lead + "{list}", item, first=1, head=comment + "{n} {m} " + flags + "\n")


def tve(head, vertex="v {v} {label}", edge="e {a} {b}", foot=""):
    return lambda edges: head.format(n=order(edges), m=len(edges)) + lines(
        vertex.format(v=v, label=v % 3, d=len(near)) for v, near in enumerate(neighbours(edges))
    ) + rows(edge)(edges) + foot


def dense(gap=" ", value="{}", label="", head=""):
    def write(edges):
        vertices = range(order(edges))
        top = label and gap.join(["", *map(label.format, vertices)]) + "\n"
        return head.format(n=len(vertices)) + top + lines(
            gap.join([label.format(v)] * bool(label) + [
                value.format(int(w in near)) for w in vertices])
            for v, near in enumerate(neighbours(edges)))

    return write


def transposed(gap=" "):
    return lambda edges: lines(gap.join(map(str, side)) for side in zip(*edges))
