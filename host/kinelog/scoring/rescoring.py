"""Scoring exported epochs again, on another scale."""

from kinelog.model import Table
from kinelog.scoring.scale import Scale


def rescored(epochs: Table, scale: Scale) -> Table | None:
    """The epochs with the BKS and DKS of `scale`, or None if they lack the measurements that it needs."""
    if not {"vigour_mg", scale.dks_column} <= epochs.keys():
        return None
    return epochs | {"bks": scale.bks(epochs["vigour_mg"]), "dks": scale.dks(epochs[scale.dks_column])}
