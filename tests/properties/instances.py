"""Random instances, as the protocol carries them. The first option of each choice is the plainest.

Most are built round a planted route, so that limits are met exactly, or missed by a hair, far
more often than chance would have it.
"""

from crosscheck.pricing import travel_time
from properties.definitions import repaired

WINDOWS = ("open", "planted", "planted", "narrow", "tied", "scattered")


def shuffled(random, length):
    return random.sample(range(1, length + 1), length)


def amount(random, style, high):
    """A whole number, a tenth or a fraction with every bit in use, from 0 to `high`."""
    if style == "whole":
        return random.randint(0, high)
    parts = 10 if style == "tenths" else 9973
    return random.randint(0, high * parts) / parts


def some_of(random, **options):
    """One value for each key, where `...` leaves the key out."""
    chosen = {key: random.choice(values) for key, values in options.items()}
    return {key: value for key, value in chosen.items() if value is not ...}


def planted_instance(random, count, windows=WINDOWS):
    """An instance of `count` requests, and the route that it was built round."""
    style = random.choice(["whole", "whole", "tenths", "fine"])
    reach = random.choice([2, 20, 100])  # within 2, places coincide and costs tie
    stops = [{} for _ in range(2 * count + 1)]
    requests = [{"pickup": stops[r], "delivery": stops[count + r]} for r in range(1, count + 1)]
    instance = {"depot": stops[0], "requests": requests}
    instance |= some_of(random, return_to_depot=[..., True, True, False], format=[..., 1])
    weights = some_of(random, travel=[..., 1, 0, 0.3, 3], wait=[..., 2, 0, 0.7, 5])
    instance |= {"objective": weights} if weights else {}
    _add_places(random, instance, stops, style, reach)
    if random.choice([False, True]):
        for stop in stops[1:]:
            stop |= some_of(random, service=[..., 0, amount(random, style, reach)])
    route = repaired(shuffled(random, 2 * count))
    _add_loads(random, instance, route, style)
    _add_windows(random, instance, stops, route, random.choice(windows), style, reach)
    return instance, route


def rough_instance(random, count):
    """Late, overloaded, and with every bit of every number in use, so that rounding shows."""
    stops = [{} for _ in range(2 * count + 1)]
    for stop in stops:
        opens = amount(random, "fine", 20 * count)
        stop |= {"window": [opens, opens + amount(random, "fine", 30)]}
        stop |= {"service": amount(random, "fine", 5)} if stop is not stops[0] else {}
    requests = [
        {"load": amount(random, "fine", 9), "pickup": stops[r], "delivery": stops[count + r]}
        for r in range(1, count + 1)
    ]
    instance = {"depot": stops[0], "requests": requests, "capacity": amount(random, "fine", 4)}
    instance["objective"] = {name: amount(random, "fine", 60) for name in ("travel", "wait")}
    instance["return_to_depot"] = random.choice([False, True])
    _add_places(random, instance, stops, "fine", 20)
    return instance, repaired(shuffled(random, 2 * count))


def any_instance(random, count):
    return random.choice([planted_instance] * 3 + [rough_instance])(random, count)


def _add_places(random, instance, stops, style, reach):
    kind = random.choice(["plane", "matrix", "plane", "matrix", "both"])
    if len(stops) > 41:  # a larger matrix costs much and shows little more
        kind = random.choice(["plane"] * 5 + [kind])
    if kind != "matrix":
        offset = random.choice([0, reach // 2])
        for stop in stops:
            stop |= {axis: amount(random, style, reach) - offset for axis in "xy"}
    if kind != "plane":  # neither symmetric nor metric, with a diagonal that must not be used
        instance["travel_times"] = [[amount(random, style, reach) for _ in stops] for _ in stops]


def _add_loads(random, instance, route, style):
    kind, requests = random.choice(["none", "peak", "peak", "any", "free"]), instance["requests"]
    if kind == "none":
        return
    for request in requests:
        request["load"] = amount(random, style, 5)
    load = peak = 0
    for vertex in route:
        change = requests[(vertex - 1) % len(requests)]["load"]
        load += change if vertex <= len(requests) else -change
        peak = max(peak, load)
    if kind != "free":
        instance["capacity"] = round(peak, 10) if kind == "peak" else amount(random, style, 12)


def _add_windows(random, instance, stops, route, kind, style, reach):
    if kind == "open":
        return
    start = clock = random.choice([0, 0, 3, 7.25, 1_700_000_000])
    widths = random.choice([[None, 3 * reach], [0, 0, reach], [None, 0, reach, 3 * reach]])
    here = 0
    for vertex in route:
        clock += travel_time(instance, here, vertex)
        if kind == "narrow":
            window = [max(0, clock - reach), _close(random, 0, clock, [0, reach, 2 * reach])]
        elif kind == "planted":
            clock += random.choice([0, amount(random, style, 2 * reach)])
            opens = random.choice([0, clock, clock, max(0, clock - reach)])
            window = [opens, _close(random, opens, clock, widths)]
        else:
            slots = random.randint(0, 3) if kind == "tied" else amount(random, "fine", len(route))
            opens = start + reach * slots + random.choice([0, 0, 0, 1e-10])
            window = [opens, _close(random, opens, opens + reach, widths)]
        stops[vertex] |= some_of(random, window=[window] * 5 + [...] * (kind != "narrow"))
        clock, here = clock + stops[vertex].get("service", 0), vertex
    home = clock + travel_time(instance, here, 0)
    stops[0]["window"] = [start, _close(random, start, home, [None, 0, reach])]


def _close(random, opens, due, widths):
    width = random.choice(widths)
    if width is None:
        return None
    hair = random.choice([0] * 12 + [5e-10, 5e-10, 2e-9])  # inside and outside the tolerance
    return max(opens, due + width - hair)
