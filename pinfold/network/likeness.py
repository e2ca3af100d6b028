"""The ids that someone may have meant."""

from collections.abc import Sequence


def similar(text: str, ids: Sequence[str], most: int = 3) -> list[str]:
    """In any case: the same, then those that begin with it or hold it, then those a slip away.

    >>> similar("zeb", ["CDH1", "ZEB2", "ZEB1", "AZEB"]), similar("CHD1", ["CDH1", "VIM"])
    (['ZEB1', 'ZEB2', 'AZEB'], ['CDH1'])
    """
    from rapidfuzz import process
    from rapidfuzz.distance import OSA

    wanted, folded = text.lower(), list(map(str.lower, ids))
    holding = (k for k, id in enumerate(folded) if wanted in id)
    found = sorted(holding, key=lambda k: (folded[k].find(wanted) > 0, len(ids[k]), ids[k]))[:most]
    # In a number or a very short name, one slip makes another name as good as any.
    slips = 0 if wanted.isdigit() else min(len(wanted) // 3, 2)
    if slips and len(found) < most:
        near = process.extract(wanted, folded, scorer=OSA.distance, score_cutoff=slips, limit=None)
        found += [k for _, _, k in sorted(near, key=lambda it: (it[1], ids[it[2]]))]
    return [ids[k] for k in dict.fromkeys(found)][:most]
