"""Which sites a sweep of their number counts. Loads no compiled code."""

import numpy as np

from solver.arrays import Bools
from solver.formats.document import Document
from solver.formats.errors import listed, shown, suggestion
from solver.formats.fields import id_text
from solver.model.instance import Instance
from solver.model.options import OptionError

ALL_GROUPS = "all"


def sites_of_tier(instance: Instance, document: Document, group: str | None = None) -> list[str]:
    """Those of a group, or all; by default the last tier of sites before the customers."""
    groups = [
        None if not isinstance(node, dict) or node.get("group") is None else id_text(node["group"])
        for node in document["nodes"]
    ]
    is_site = ~instance.nodes.available
    known = [name for name in dict.fromkeys(np.array(groups, object)[is_site]) if name is not None]
    if group is None:
        chosen = _last_tier(instance, groups)
    elif group in known:
        chosen = is_site & np.array([name == group for name in groups])
    elif group == ALL_GROUPS:
        chosen = is_site
    else:
        choices = suggestion(group, known) or f"; the choices are {listed([*known, ALL_GROUPS])}"
        raise OptionError({"group": f"names no group of sites: {shown(group)}{choices}"})
    return [instance.node_ids[node] for node in np.flatnonzero(chosen)]


def _last_tier(instance: Instance, groups: list[str | None]) -> Bools:
    """The sites that serve customers, by whole groups, less any group that supplies another of those."""
    is_site = ~instance.nodes.available
    if not instance.directed:
        return is_site
    serves = _reach_customers(instance) & is_site
    names = {name: number for number, name in enumerate(dict.fromkeys([None, *groups]))}
    group = np.array([names[name] for name in groups]) * is_site  # 0: none
    serving = set(group[serves].tolist()) - {0}
    ends = np.unique(np.column_stack([group[instance.source], group[instance.target]]), axis=0)
    links = {(start, end) for start, end in ends.tolist() if {start, end} <= serving}
    last = serving - {start for start, end in links if (end, start) not in links}
    chosen: Bools = np.isin(group, list(last)) | (serves & (group == 0))
    return chosen if chosen.any() else is_site


def _reach_customers(instance: Instance) -> Bools:
    """[node]: whether it is a customer, or reaches one without passing through a site."""
    reached = np.zeros(instance.num_nodes, bool)
    reached[instance.destination] = True
    passable = instance.nodes.available | reached
    while not reached[found := instance.source[(reached & passable)[instance.target]]].all():
        reached[found] = True
    return reached
