"""Numerical inversion of Laplace transforms. Private: users reach it through `ddcos.invert`."""
