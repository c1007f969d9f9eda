"""The network design problem and its algorithms. Start at `solver.solve.solve`."""
