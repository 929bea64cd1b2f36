"""Probits."""

from geo_risk.harm import probits


def blast_on_a_person() -> dict[str, float]:
    return {"eardrum": float(probits.eardrum_rupture(28e3)), "thrown": float(probits.being_thrown(28e3, 1501))}


def blast_probit() -> dict[str, float]:
    waves = {"165": (37_572, 959.96), "198": (25_213, 799.97), "807": (4150, 196.3)}
    return {key: float(probits.blast_b1(*wave)) for key, wave in waves.items()}


def heat_probit() -> dict[str, float]:
    return {"165": float(probits.heat_h2(35_991, 22)), "197": float(probits.heat_h2(25_790, 22))}
