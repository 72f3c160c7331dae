"""The right answers, from the definitions and in Fractions. Nothing here uses the engine."""

from fractions import Fraction
from itertools import combinations, pairwise


def rational(value):
    numerator, denominator = value.as_integer_ratio()
    return Fraction(int(numerator), int(denominator))


def rationals(values):
    return tuple(map(rational, values))


def sign(value):
    return int(value > 0) - int(value < 0)


def height(line, point):
    (a, b, c), (x, y) = rationals(line), rationals(point)
    return a * x + b * y + c


def signs_at(lines, point):
    return tuple(sign(height(line, point)) for line in lines)


def crossing(first, second):
    (a, b, c), (d, e, f) = rationals(first), rationals(second)
    w = a * e - b * d
    return ((b * f - c * e) / w, (c * d - a * f) / w) if w else None


def inside(sides, point):
    return -1 not in signs_at(sides, point)


def normal_form(line):
    """Return the same row for all ways to write one line."""
    a, b, c = rationals(line)
    return a / (a or b), b / (a or b), c / (a or b)


def stations(line, others):
    """Return the crossings on a line, and a point in each stretch, both in its direction."""
    a, b, c = rationals(line)
    stops = {point for other in others if (point := crossing(line, other))}
    stops = sorted(stops, key=lambda point: b * point[0] - a * point[1])
    if not stops:
        return [], [(-c / a, 0) if a else (0, -c / b)]
    (x, y), (u, v) = stops[0], stops[-1]
    middles = [((p + r) / 2, (q + s) / 2) for (p, q), (r, s) in pairwise(stops)]
    return stops, [(x - b, y + a), *middles, (u + b, v - a)]


class Cells:
    """The vertices, a point on each edge, and the signs of each face, by brute force."""

    def __init__(self, lines, sides=()):
        everything = [*lines, *sides]
        distinct = list(dict.fromkeys(map(normal_form, everything)))
        crossings = (crossing(*pair) for pair in combinations(distinct, 2))
        self.vertices = {point for point in crossings if point and inside(sides, point)}
        self.edge_points = []
        self.faces = set() if everything else {()}
        for line in distinct:
            # Just off an edge, only the lines along it change their sign.
            nudges = [sign(height((a, b, 0), line[:2])) for a, b, _ in everything]
            for point in stations(line, distinct)[1]:
                signs = signs_at(everything, point)
                if -1 not in signs[len(lines) :]:
                    self.edge_points.append(point)
                for way in (1, -1):
                    nudged = [s or way * nudge for s, nudge in zip(signs, nudges, strict=True)]
                    if -1 not in nudged[len(lines) :]:
                        self.faces.add(tuple(nudged[: len(lines)]))

    @property
    def counts(self):
        return len(self.vertices), len(self.edge_points), len(self.faces)


def euler_counts(lines):
    """Return the vertices, edges and faces of the whole plane, from the crossings on each line."""
    distinct = set(map(normal_form, lines))
    stops = [stations(line, distinct)[0] for line in distinct]
    vertices = len({point for points in stops for point in points})
    edges = sum(len(points) + 1 for points in stops)
    return vertices, edges, 1 + edges - vertices


def ring_area(ring):
    points = [rationals(point) for point in ring]
    return sum(x * v - y * u for (x, y), (u, v) in pairwise([*points, points[0]])) / 2


def clip_ring(ring, line):
    """Sutherland and Hodgman's clipping. The area is right even where the ring comes apart."""
    points, kept = [rationals(point) for point in ring], []
    for (x, y), (u, v) in pairwise(points + points[:1]):
        before, after = height(line, (x, y)), height(line, (u, v))
        if before >= 0:
            kept.append((x, y))
        if before * after < 0:
            share = before / (before - after)
            kept.append((x + share * (u - x), y + share * (v - y)))
    return kept


def area_with_signs(rings, lines, signs):
    """Return the area of a polygon, outer ring first, that is on given sides of the lines."""
    areas = []
    for ring in rings:
        for line, way in zip(lines, signs, strict=True):
            ring = clip_ring(ring, [way * value for value in line])
        areas.append(abs(ring_area(ring)) if ring else 0)
    return areas[0] - sum(areas[1:])
