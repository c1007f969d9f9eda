"""The ways in which `hybrid` looks for a design. Each says what it supports, and feeds the elite set."""

from solver.methods.techniques.construct import CONSTRUCT
from solver.methods.techniques.cover import COVER
from solver.methods.techniques.dive import DIVE
from solver.methods.techniques.neighbourhood import NEIGHBOURHOOD
from solver.methods.techniques.reassign import REASSIGN
from solver.methods.techniques.relink import RELINK
from solver.methods.techniques.reroute import REROUTE
from solver.methods.techniques.rounding import ROUND
from solver.methods.techniques.trunks import LAY, RETUNE, REWIRE

TECHNIQUES = {
    each.name: each
    for each in (
        DIVE,
        COVER,
        CONSTRUCT,
        RELINK,
        REROUTE,
        ROUND,
        NEIGHBOURHOOD,
        REASSIGN,
        LAY,
        REWIRE,
        RETUNE,
    )
}
