"""The end of an error message, for a value of the wrong kind that has an obvious remedy."""


def way_to_iterate(source: object) -> str:
    if hasattr(source, "modulus"):
        way = "pf.uniforms(g) or pf.integers(g)"
    elif hasattr(source, "standard_normal"):
        way = "pf.from_numpy(rng)"
    elif getattr(source, "__name__", "") in ("random", "rand") and callable(source):
        way = "iter(f, None)"
    elif hasattr(source, "getrandbits"):
        way = "iter(rng.random, None)"
    else:
        return ""
    return f"; pass {way}, through take(n) if it must end"


def way_to_generator(mistake: object, has_position: bool) -> str:
    if type(mistake).__module__.startswith("numpy.random"):
        return ": pf.from_numpy makes a stream of it"
    if has_position:
        return ": pf.checkpoint(stream) gives the generator behind it"
    if not callable(mistake):
        keeps_a_state = any(hasattr(mistake, name) for name in ("__next__", "next", "random"))
        return ": pf.adopt makes one of it" * keeps_a_state
    if str(getattr(mistake, "__module__", "")).partition(".")[0] == "prngfp":
        return ": call it with a seed"
    return ": for a step of your own, use pf.generator(step, seed, modulus), or else pf.adopt"
